/* Charts in SVG 1.1, with no script, style sheet or outside reference. Places are in pixels from
 * the top left, unless they are given in a frame's own coordinates. */
#ifndef FANO_WORKER_PLOT_SVG_H
#define FANO_WORKER_PLOT_SVG_H

#include <stdbool.h>
#include <stdio.h>

#include "worker/plot/chart.h"

/* Shows `factor` times a coordinate, or with `inverse` `factor` over it. Unused if `factor` is 0.
 */
typedef struct fano_axis {
    char label[160];
    double factor;
    bool inverse;
} fano_axis;

typedef enum fano_side { FANO_BOTTOM, FANO_LEFT, FANO_TOP, FANO_RIGHT } fano_side;

typedef struct fano_frame {
    FILE *stream;
    double left, top, width, height;
    double x[2], y[2]; /* the coordinates at its edges */
    fano_axis axes[4]; /* by side */
    double y_step;     /* between the ticks on the left; 0 to have it chosen */
    char caption[256];
} fano_frame;

/* Text for an element or a quoted attribute of any XML file. */
void fano_xml_text(FILE *stream, const char *text);

void fano_svg_begin(FILE *stream, double width, double height, const char *title,
                    const char *subtitle);
void fano_svg_end(FILE *stream);

/* `attributes` here and below are literal markup, never a user's text. */
void fano_svg_text(FILE *stream, double x, double y, const char *attributes, const char *text);

/* Pixels from coordinates. */
double fano_frame_x(const fano_frame *frame, double x);
double fano_frame_y(const fano_frame *frame, double y);

/* What is drawn between these two is clipped to the frame. The second draws the axes. */
void fano_frame_open(const fano_frame *frame);
void fano_frame_close(const fano_frame *frame);

/* A line through points in coordinates, broken wherever one is NaN. */
void fano_frame_path(const fano_frame *frame, const double (*points)[2], size_t count,
                     const char *attributes);

/* An upright bar over a range, which with `logarithmic` is of powers of ten. */
void fano_svg_colour_bar(FILE *stream, double left, double top, double height, fano_palette palette,
                         const double range[2], bool logarithmic, const char *label);

/* `symbol` is markup around the origin. */
void fano_svg_symbol(FILE *stream, double x, double y, const char *symbol);

#endif
