/* The lines and thresholds of spectra with chosen wavelengths, drawn over them. */
#ifndef FANO_WORKER_PLOT_DRAW_LINES_H
#define FANO_WORKER_PLOT_DRAW_LINES_H

#include "worker/plot/diagram.h"

#define FANO_LINE_SYMBOL "<path d=\"M-4 -4h8l-4 7z\" fill=\"#222\"/>"
#define FANO_ANOMALY_STYLE "fill=\"none\" stroke=\"#888\" stroke-dasharray=\"5 4\""
#define FANO_BAND_STYLE "fill=\"none\" stroke=\"#35e0ff\" stroke-width=\"1.2\""

bool fano_plot_has_marks(const fano_plot *plot, fano_mark_type type);

/* Those of one point, in a frame whose x is the wavelength. */
void fano_mark_lines(const fano_plot *plot, const fano_frame *frame, size_t point);

/* Those along the second dimension, in a frame whose y is that. */
void fano_mark_bands(const fano_plot *plot, const fano_frame *frame, size_t most_rows);

#endif
