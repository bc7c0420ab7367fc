#include "worker/plot/draw_lines.h"

#include <math.h>

static const double LABEL_ROOM = 62; /* pixels */

bool fano_plot_has_marks(const fano_plot *plot, fano_mark_type type)
{
    for (size_t i = 0; i < plot->mark_count; i++)
        if (plot->marks[i].type == type)
            return true;
    return false;
}

void fano_mark_lines(const fano_plot *plot, const fano_frame *frame, size_t point)
{
    double labelled = INFINITY; /* the marks ascend in k, and so run to the left */
    for (size_t i = plot->samples[point].first_mark; i < plot->samples[point + 1].first_mark; i++) {
        const fano_mark *mark = &plot->marks[i];
        double wavelength = 2 * M_PI / mark->k, x = fano_frame_x(frame, wavelength);
        const double ends[][2] = {{wavelength, frame->y[0]}, {wavelength, frame->y[1]}};
        if (mark->type == FANO_MARK_THRESHOLD)
            fano_frame_path(frame, ends, 2, FANO_ANOMALY_STYLE);
        if (mark->type != FANO_MARK_MODE)
            continue;
        fano_svg_symbol(frame->stream, x, frame->top + 22, FANO_LINE_SYMBOL);
        x = fmin(fmax(x, frame->left + LABEL_ROOM / 2),
                 frame->left + frame->width - LABEL_ROOM / 2);
        if (isnan(mark->q) || labelled - x < LABEL_ROOM)
            continue;
        char text[32];
        snprintf(text, sizeof text, mark->q >= 100 && mark->q < 1e5 ? "Q %.0f" : "Q %.3g", mark->q);
        fano_svg_text(frame->stream, x, frame->top + 14,
                      "font-size=\"11\" text-anchor=\"middle\" " FANO_HALO, text);
        labelled = x;
    }
}

void fano_mark_bands(const fano_plot *plot, const fano_frame *frame, size_t most_rows)
{
    const fano_dimension *up = &plot->dimensions[1];
    for (size_t row = 0; row < fano_dimension_picks(up, most_rows); row++) {
        size_t index = fano_dimension_pick(up, row, most_rows);
        size_t before = fano_dimension_pick(up, row > 0 ? row - 1 : 0, most_rows);
        const fano_sample *own = &plot->samples[index * up->stride];
        const fano_sample *other = &plot->samples[before * up->stride];
        for (size_t i = own[0].first_mark; i < own[1].first_mark; i++) {
            const fano_mark *a = &plot->marks[i];
            bool mode = a->type == FANO_MARK_MODE;
            if (mode)
                fprintf(
                    frame->stream, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"1.5\" fill=\"#35e0ff\"/>\n",
                    fano_frame_x(frame, 2 * M_PI / a->k), fano_frame_y(frame, up->values[index]));
            for (size_t j = other[0].first_mark; row > 0 && j < other[1].first_mark; j++) {
                const fano_mark *b = &plot->marks[j];
                const double ends[][2] = {{2 * M_PI / a->k, up->values[index]},
                                          {2 * M_PI / b->k, up->values[before]}};
                if (a->type != FANO_MARK_SUSPECT && b->type == a->type && b->line == a->line)
                    fano_frame_path(frame, ends, 2, mode ? FANO_BAND_STYLE : FANO_ANOMALY_STYLE);
            }
        }
    }
}
