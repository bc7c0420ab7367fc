/* The two parts of kappa along the job's longest dimension, or for one point the complex plane. A
 * rectangle of effective indices is drawn in those. */
#include "worker/plot/draw_waves.h"

#include <math.h>

#include "base/memory.h"
#include "worker/job/entry.h"

#define WAVE_SYMBOL "<circle r=\"4\" fill=\"#3b528b\"/>"
#define THRESHOLD_SYMBOL "<path d=\"M0 -5l5 5l-5 5l-5 -5z\" fill=\"#7b3294\"/>"
#define GAP_SYMBOL "<path d=\"M-4 -4h8v8h-8z\" fill=\"#d7191c\"/>"

enum { MOST_COLUMNS = 400, MOST_ROWS = 6, BAND_COLOURS = 7 };

static double unit_at(const fano_plot *plot, const json_t *entry)
{
    return plot->work->first->propagation.relative ? 2 * M_PI / fano_number_at(entry, "wavelength")
                                                   : 1;
}

bool fano_mark_waves(fano_plot *plot, const json_t *entry)
{
    const json_t *waves = json_object_get(entry, "waves");
    for (size_t i = 0; i < json_array_size(waves); i++) {
        const json_t *wave = json_array_get(waves, i);
        double complex kappa = fano_complex_at(wave, "kappa") / unit_at(plot, entry);
        fano_mark *mark = FANO_APPEND(plot->marks, plot->mark_count);
        if (!mark)
            return false;
        *mark = (fano_mark){.k = creal(kappa),
                            .im = isnan(fano_number_at(wave, "decay_length")) ? 0 : cimag(kappa),
                            .line = (int)json_integer_value(json_object_get(wave, "band"))};
    }
    return true;
}

static double part_of(const fano_mark *mark, int part)
{
    return part ? mark->im : mark->k;
}

/* The axis shows the waves, or the whole rectangle if that is asked for or they do not differ. */
static void set_axis(const fano_plot *plot, int part, bool whole, double range[2], fano_axis *axis)
{
    const fano_spec_info *info = plot->work->info;
    const fano_propagation_request *request = &plot->work->first->propagation;
    const double *side = part ? request->im : request->re;
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < plot->mark_count; i++) {
        low = fmin(low, part_of(&plot->marks[i], part));
        high = fmax(high, part_of(&plot->marks[i], part));
    }
    if (whole || !(high - low > 1e-6 * (side[1] - side[0] + fabs(high)))) {
        low = fmin(low, side[0]);
        high = fmax(high, side[1]);
    }
    double other = request->re[1] - request->re[0] + request->im[1] - request->im[0];
    double margin = 0.06 * (high - low > 1e-9 * other ? high - low : other);
    range[0] = low - margin;
    range[1] = high + margin;
    *axis = (fano_axis){.factor = 1};
    bool physical = info->metres > 0 && !request->relative;
    snprintf(axis->label, sizeof axis->label, "%s %s%s%s%s", part ? "Im" : "Re",
             request->relative ? "\u03ba / k" : "\u03ba", physical ? " (1/" : "",
             physical ? info->length_unit : "", physical ? ")" : "");
}

static void draw_dot(const fano_frame *frame, double x, double y, double radius, uint32_t colour)
{
    fprintf(frame->stream, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f\" fill=\"#%06x\"/>\n",
            fano_frame_x(frame, x), fano_frame_y(frame, y), radius, colour);
}

/* Returns whether the list of the only entry has any item. */
static bool draw_list(const fano_plot *plot, const fano_frame *frame, const char *list,
                      const char *where, const char *symbol)
{
    const json_t *items = json_object_get(plot->only, list);
    for (size_t i = 0; i < json_array_size(items); i++) {
        double complex kappa =
            fano_complex_at(json_array_get(items, i), where) / unit_at(plot, plot->only);
        fano_svg_symbol(frame->stream, fano_frame_x(frame, creal(kappa)),
                        fano_frame_y(frame, cimag(kappa)), symbol);
    }
    return json_array_size(items) > 0;
}

static void draw_plane(const fano_plot *plot, FILE *stream)
{
    const fano_propagation_request *request = &plot->work->first->propagation;
    const double *re = request->re, *im = request->im;
    const double corners[][2] = {
        {re[0], im[0]}, {re[1], im[0]}, {re[1], im[1]}, {re[0], im[1]}, {re[0], im[0]}};
    fano_page page = fano_page_begin(plot, stream, 1, FANO_BOTTOM, false,
                                     plot->incomplete ? "Bloch waves, search NOT COMPLETE"
                                                      : "Bloch waves, search complete");
    fano_frame frame = fano_page_panel(&page, 0);
    set_axis(plot, 0, true, frame.x, &frame.axes[FANO_BOTTOM]);
    set_axis(plot, 1, true, frame.y, &frame.axes[FANO_LEFT]);
    for (size_t i = 0; i < 3; i++)
        fano_dimension_describe(&plot->dimensions[i], 0, frame.caption, sizeof frame.caption);
    fano_frame_open(&frame);
    fano_frame_path(&frame, corners, 5, "fill=\"none\" stroke=\"#222\" stroke-width=\"1.4\"");
    fano_key keys[] = {{false, WAVE_SYMBOL, "wave"},
                       {false, THRESHOLD_SYMBOL, "branch point"},
                       {false, FANO_SUSPECT_SYMBOL, "suspect"},
                       {false, GAP_SYMBOL, "centre of a gap"}};
    static const char *const lists[] = {"waves", "thresholds", "suspects", "unsearched"};
    for (size_t i = 0; i < 4; i++)
        keys[i].wanted =
            draw_list(plot, &frame, lists[i], i < 3 ? "kappa" : "center", keys[i].symbol);
    fano_frame_close(&frame);
    fano_page_legend(&page, keys, 4);
}

static uint32_t row_colour(size_t row, size_t rows)
{
    return fano_colour(FANO_VIRIDIS, 0.85 * (double)row / (double)(rows - 1));
}

/* One value of the second dimension. Colours tell those apart, or the bands if it is the only one.
 */
static void draw_row(const fano_plot *plot, const fano_frame *frame, int part, size_t row)
{
    const fano_dimension *along = &plot->dimensions[0], *across = &plot->dimensions[1];
    size_t rows = fano_dimension_picks(across, MOST_ROWS);
    const fano_sample *first =
        plot->samples + fano_dimension_pick(across, row, MOST_ROWS) * across->stride;
    const fano_sample *before = NULL;
    for (size_t column = 0; column < fano_dimension_picks(along, MOST_COLUMNS); column++) {
        const fano_sample *own =
            first + fano_dimension_pick(along, column, MOST_COLUMNS) * along->stride;
        for (size_t i = own[0].first_mark; i < own[1].first_mark; i++) {
            const fano_mark *a = &plot->marks[i];
            uint32_t colour = rows > 1
                                  ? row_colour(row, rows)
                                  : row_colour(3 * (size_t)a->line % BAND_COLOURS, BAND_COLOURS);
            char style[64];
            snprintf(style, sizeof style, "fill=\"none\" stroke=\"#%06x\"", colour);
            for (size_t j = before ? before[0].first_mark : 0; before && j < before[1].first_mark;
                 j++) {
                const double ends[][2] = {{before->along, part_of(&plot->marks[j], part)},
                                          {own->along, part_of(a, part)}};
                if (plot->marks[j].line == a->line)
                    fano_frame_path(frame, ends, 2, style);
            }
            draw_dot(frame, own->along, part_of(a, part), 2.2, colour);
        }
        if (!own->complete)
            fano_svg_symbol(frame->stream, fano_frame_x(frame, own->along), frame->top + 6,
                            GAP_SYMBOL);
        before = own;
    }
}

static void draw_bands(const fano_plot *plot, FILE *stream)
{
    const fano_dimension *across = &plot->dimensions[1];
    size_t rows = fano_dimension_picks(across, MOST_ROWS);
    fano_page page = fano_page_begin(plot, stream, 2, FANO_BOTTOM, false, "Bloch waves");
    for (int part = 0; part < 2; part++) {
        fano_frame frame = fano_page_panel(&page, (size_t)part);
        fano_dimension_span(&plot->dimensions[0], frame.x, &frame.axes[FANO_BOTTOM]);
        for (size_t p = 0; p < plot->work->info->point_count; p++) { /* a sweep may move them */
            frame.x[0] = fmin(frame.x[0], plot->samples[p].along);
            frame.x[1] = fmax(frame.x[1], plot->samples[p].along);
        }
        set_axis(plot, part, false, frame.y, &frame.axes[FANO_LEFT]);
        if (rows == 1)
            fano_dimension_describe(across, 0, frame.caption, sizeof frame.caption);
        fano_frame_open(&frame);
        for (size_t row = 0; row < rows; row++)
            draw_row(plot, &frame, part, row);
        fano_frame_close(&frame);
    }
    char symbols[MOST_ROWS][64], texts[MOST_ROWS][192] = {""};
    fano_key keys[MOST_ROWS + 1] = {{plot->incomplete > 0, GAP_SYMBOL, "search not complete"}};
    for (size_t row = 0; row < rows && rows > 1; row++) {
        snprintf(symbols[row], sizeof symbols[row], "<circle r=\"4\" fill=\"#%06x\"/>",
                 row_colour(row, rows));
        fano_dimension_describe(across, fano_dimension_pick(across, row, MOST_ROWS), texts[row],
                                sizeof texts[row]);
        keys[row + 1] = (fano_key){true, symbols[row], texts[row]};
    }
    fano_page_legend(&page, keys, MOST_ROWS + 1);
}

void fano_draw_waves(const fano_plot *plot, FILE *stream)
{
    (plot->only ? draw_plane : draw_bands)(plot, stream);
}
