/* Re k against kappa or the angle, or against the swept parameter if that has more values, coloured
 * by Q. The other of the two gets a panel for each of a few of its values. */
#include "worker/plot/draw_bands.h"

#include <math.h>
#include <string.h>

#define ABOVE_STYLE "fill=\"none\" stroke=\"#777\" stroke-dasharray=\"7 4\""
#define BELOW_STYLE "fill=\"none\" stroke=\"#3b7dd8\" stroke-dasharray=\"2 3\" stroke-width=\"1.3\""
#define GUIDED_STYLE "fill=\"#f0f0f0\""
#define NUMBER_STYLE "font-size=\"12\" font-style=\"italic\" text-anchor=\"middle\" " FANO_HALO
#define GAP_SYMBOL "<path d=\"M-4 -4h8l-4 7z\" fill=\"#d7191c\"/>"

enum { MOST_COLUMNS = 600, MOST_WITH_DOTS = 101, MOST_NUMBERED = 24 };

/* What the legend has to explain. */
typedef struct shown {
    bool light[2], guided, unresolved, bics, numbers, suspects, gaps;
} shown;

typedef struct panel {
    const fano_plot *plot;
    fano_frame frame;
    const double *values; /* along x */
    size_t origin;        /* the point at index 0 along x */
    shown *shown;
} panel;

typedef struct column {
    double x; /* in pixels */
    const fano_mark *marks, *end;
    bool complete;
} column;

static column column_at(const panel *p, size_t i)
{
    const fano_dimension *along = &p->plot->dimensions[0];
    size_t index = fano_dimension_pick(along, i, MOST_COLUMNS);
    const fano_sample *sample = &p->plot->samples[p->origin + index * along->stride];
    const fano_mark *marks = p->plot->marks;
    return (column){fano_frame_x(&p->frame, p->values[index]),
                    marks ? marks + sample[0].first_mark : NULL,
                    marks ? marks + sample[1].first_mark : NULL, sample->complete};
}

static const fano_mark *partner(const column *c, const fano_mark *mark)
{
    for (const fano_mark *other = c->marks; other != c->end; other++) {
        if (other->type == mark->type && other->line == mark->line)
            return other;
    }
    return NULL;
}

/* Shade what lies under all light lines. */
static void draw_guided_zone(const panel *p, size_t count)
{
    const fano_frame *frame = &p->frame;
    double bottom = fano_frame_y(frame, frame->y[0]);
    fprintf(frame->stream, "<path d=\"M%.1f %.1f", column_at(p, 0).x, bottom);
    for (size_t i = 0; i < count; i++) {
        column here = column_at(p, i);
        double lowest = NAN;
        for (const fano_mark *mark = here.marks; mark != here.end; mark++)
            lowest = mark->type == FANO_MARK_LIGHT_LINE ? fmin(lowest, mark->k) : lowest;
        p->shown->guided |= lowest > frame->y[0];
        fprintf(frame->stream, "L%.1f %.1f", here.x,
                isnan(lowest) ? bottom : fano_frame_y(frame, lowest));
    }
    fprintf(frame->stream, "V%.1fz\" " GUIDED_STYLE "/>\n", bottom);
}

/* One path from the mark in column `first`, so that its dashes run on. */
static void draw_light_line(const panel *p, size_t first, size_t count, const fano_mark *mark)
{
    const fano_frame *frame = &p->frame;
    bool below = mark->line % 2 != 0;
    double least = mark->k;
    double most = mark->k;
    fputs("<path d=\"", frame->stream);
    for (size_t i = first; i < count; i++) {
        column here = column_at(p, i);
        mark = partner(&here, mark);
        if (!mark)
            break;
        fprintf(frame->stream, "%c%.1f %.1f", i == first ? 'M' : 'L', here.x,
                fano_frame_y(frame, mark->k));
        least = fmin(least, mark->k);
        most = fmax(most, mark->k);
    }
    fprintf(frame->stream, "\" %s/>\n", below ? BELOW_STYLE : ABOVE_STYLE);
    p->shown->light[below] |= least < frame->y[1] && most > frame->y[0];
}

static void draw_light_lines(const panel *p, size_t count)
{
    for (size_t i = 0; i + 1 < count; i++) {
        column here = column_at(p, i);
        column before = column_at(p, i > 0 ? i - 1 : i);
        for (const fano_mark *mark = here.marks; mark != here.end; mark++) {
            if (mark->type == FANO_MARK_LIGHT_LINE && (i == 0 || !partner(&before, mark)))
                draw_light_line(p, i, count, mark);
        }
    }
}

/* Join the modes of each band in neighbouring columns. */
static void draw_bands(const panel *p, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        column from = column_at(p, i - 1);
        column to = column_at(p, i);
        for (const fano_mark *a = from.marks; a != from.end; a++) {
            const fano_mark *b = a->type == FANO_MARK_MODE ? partner(&to, a) : NULL;
            if (!b)
                continue;
            double q = isnan(a->q) || isnan(b->q) ? fmaxf(a->q, b->q) : sqrtf(a->q) * sqrtf(b->q);
            fprintf(p->frame.stream, "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"#%06x\"/>\n",
                    from.x, fano_frame_y(&p->frame, a->k), to.x, fano_frame_y(&p->frame, b->k),
                    fano_q_colour(p->plot, q));
        }
    }
}

static bool is_bic(const fano_mark *mark)
{
    return mark && mark->bic;
}

/* On a dense sweep the lines say it all, and only the starts of bands get a dot. */
static void draw_dots(const panel *p, size_t count)
{
    FILE *stream = p->frame.stream;
    double radius = fmin(3.6, fmax(1.6, 0.25 * p->frame.width / (double)count));
    for (size_t i = 0; i < count; i++) {
        column here = column_at(p, i);
        column before = column_at(p, i > 0 ? i - 1 : i);
        for (const fano_mark *mark = here.marks; mark != here.end; mark++) {
            double y = fano_frame_y(&p->frame, mark->k);
            bool mode = mark->type == FANO_MARK_MODE;
            if (mark->type == FANO_MARK_SUSPECT)
                fano_svg_symbol(stream, here.x, y, FANO_SUSPECT_SYMBOL);
            if (mode && (count <= MOST_WITH_DOTS || !partner(&before, mark)))
                fprintf(stream, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f\" fill=\"#%06x\"/>\n",
                        here.x, y, radius, fano_q_colour(p->plot, mark->q));
            if (mark->bic && (count <= MOST_WITH_DOTS || i % (count / MOST_WITH_DOTS * 4) == 0 ||
                              !is_bic(partner(&before, mark))))
                fano_svg_symbol(stream, here.x, y, FANO_BIC_SYMBOL);
            p->shown->bics |= mark->bic;
            p->shown->suspects |= mark->type == FANO_MARK_SUSPECT;
            p->shown->unresolved |= mode && isnan(mark->q);
        }
        if (!here.complete)
            fano_svg_symbol(stream, here.x, p->frame.top + 5, GAP_SYMBOL);
        p->shown->gaps |= !here.complete;
    }
}

typedef struct number {
    int band;
    double x, y, merit;
} number;

/* How good a place `y` is for the number of a mark: clear of other marks, and central. */
static double merit(const panel *p, const column *c, const fano_mark *mark, double y)
{
    const fano_frame *frame = &p->frame;
    double room = fmin(30, 3 * fmin(y - frame->top, frame->top + frame->height - y) - 12);
    for (const fano_mark *other = c->marks; other != c->end; other++) {
        if (other != mark)
            room = fmin(room, fabs(fano_frame_y(frame, other->k) - y));
    }
    return room - fabs(c->x - frame->left - frame->width / 2) / frame->width;
}

/* Try both sides of the band at one of its marks. */
static void consider(const panel *p, const column *here, const column *beside,
                     const fano_mark *mark, number *best)
{
    const fano_mark *next = partner(beside, mark);
    double y = fano_frame_y(&p->frame, mark->k);
    double angle = next ? atan2(fano_frame_y(&p->frame, next->k) - y, beside->x - here->x) : 0;
    for (int side = -1; side <= 1; side += 2) {
        double reach = side * (mark->bic ? 16 : 12);
        number place = {mark->line, here->x - reach * sin(angle), y + reach * cos(angle), 0};
        place.merit = merit(p, here, mark, place.y) - (next ? 0 : 1);
        if (place.merit > best->merit)
            *best = place;
    }
}

/* Write each band's number beside it, unless the bands are too many. */
static void draw_numbers(const panel *p, size_t count)
{
    number numbers[MOST_NUMBERED];
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        column here = column_at(p, i);
        column beside = column_at(p, i + 1 < count ? i + 1 : i);
        for (const fano_mark *mark = here.marks; mark != here.end; mark++) {
            size_t n = 0;
            if (mark->type != FANO_MARK_MODE)
                continue;
            while (n < found && numbers[n].band != mark->line)
                n++;
            if (n == MOST_NUMBERED)
                return;
            if (n == found)
                numbers[found++] = (number){.band = mark->line, .merit = -INFINITY};
            consider(p, &here, &beside, mark, &numbers[n]);
        }
    }
    for (const number *n = numbers; n < numbers + found; n++) {
        char text[16];
        snprintf(text, sizeof text, "%d", n->band);
        double x = fmin(fmax(n->x, p->frame.left + 10), p->frame.left + p->frame.width - 10);
        fano_svg_text(p->frame.stream, x, n->y + 4, NUMBER_STYLE, text);
    }
    p->shown->numbers |= found > 0;
}

/* The y range covers the regions of both variants, which differ only in a sweep. */
static void set_axes(panel *p, const fano_variant *first, const fano_variant *last)
{
    fano_frame *frame = &p->frame;
    double re[2][2];
    double im[2];
    fano_region_box(&first->problem.region, re[0], im);
    fano_region_box(&last->problem.region, re[1], im);
    frame->y[0] = fmin(re[0][0], re[1][0]);
    frame->y[1] = fmax(re[0][1], re[1][1]);
    double period = first->problem.structure.period;
    fano_frequency_axes(p->plot, frame->y[1],
                        last->problem.structure.period == period ? period : NAN,
                        &frame->axes[FANO_LEFT], &frame->axes[FANO_RIGHT]);
    fano_dimension along = p->plot->dimensions[0];
    along.values = p->values;
    fano_dimension_span(&along, frame->x, &frame->axes[FANO_BOTTOM]);
}

static bool is_kappa(const fano_plot *plot, const fano_dimension *dimension)
{
    return dimension->values && dimension->values == plot->work->first->problem.kappas;
}

static bool is_kappa_z(const fano_plot *plot, const fano_dimension *dimension)
{
    const fano_variant *first = plot->work->first;
    return dimension->values && dimension->values == first->conical && !first->angles;
}

static bool is_angle(const fano_plot *plot, const fano_dimension *dimension)
{
    return dimension->values && dimension->values == plot->work->first->angles;
}

static void draw_panel(panel *p, const fano_variant *first, const fano_variant *last)
{
    const fano_structure *structure = &first->problem.structure;
    const fano_dimension *along = &p->plot->dimensions[0];
    bool by_kappa = is_kappa(p->plot, along);
    size_t count = fano_dimension_picks(along, MOST_COLUMNS);
    p->values = by_kappa                                         ? first->problem.kappas
                : is_angle(p->plot, along)                       ? first->angles
                : along->values == p->plot->work->first->conical ? first->conical
                                                                 : along->values;
    set_axes(p, first, last);
    fano_frame_open(&p->frame);
    if (by_kappa || is_kappa_z(p->plot, along)) {
        p->frame.axes[FANO_BOTTOM] =
            by_kappa ? (fano_axis){"\u03ba d / \u03c0", structure->period / M_PI, false}
                     : (fano_axis){"\u03ba_z d / \u03c0", structure->period / M_PI, false};
        draw_guided_zone(p, count);
    }
    draw_light_lines(p, count);
    fano_frame_close(&p->frame);
    fputs("<g stroke-width=\"2.4\" stroke-linecap=\"round\">\n", p->frame.stream);
    draw_bands(p, count);
    fputs("</g>\n", p->frame.stream);
    draw_dots(p, count);
    draw_numbers(p, count);
}

static void draw_legend(const fano_page *page, const shown *s)
{
    const fano_key keys[] = {
        {s->light[0], "<path d=\"M-11 0h22\" " ABOVE_STYLE "/>",
         s->light[1] ? "light line above" : "light line"},
        {s->light[1], "<path d=\"M-11 0h22\" " BELOW_STYLE "/>", "light line below"},
        {s->guided, "<path d=\"M-10 -7h20v14h-20z\" stroke=\"#bbb\" " GUIDED_STYLE "/>", "guided"},
        {s->unresolved, "<circle r=\"3.6\" fill=\"#000\"/>", "no decay resolved"},
        {s->bics, FANO_BIC_SYMBOL, "BIC"},
        {s->numbers, "<text y=\"4\" " NUMBER_STYLE ">n</text>", "band"},
        {s->suspects, FANO_SUSPECT_SYMBOL, "suspect"},
        {s->gaps, GAP_SYMBOL, "search not complete"},
    };
    fano_page_legend(page, keys, sizeof keys / sizeof *keys);
}

static void describe(const fano_plot *plot, const fano_dimension *dimension, size_t index,
                     char *text, size_t size)
{
    size_t used = strlen(text);
    const fano_problem *first = &plot->work->first->problem;
    const fano_spec_info *info = plot->work->info;
    if (!is_kappa(plot, dimension) || dimension->moves) {
        fano_dimension_describe(dimension, index, text, size);
        return;
    }
    /* A sweep of the period keeps either kappa or kappa d, whichever the spec gave. */
    fano_variant *last = fano_spec_variant(plot->work->spec, info->variant_count - 1);
    double kappa = first->kappas[index];
    bool absolute = last && kappa != 0 && last->problem.kappas[index] == kappa &&
                    last->problem.structure.period != first->structure.period;
    fano_variant_free(last);
    snprintf(text + used, size - used, absolute ? "%s\u03ba = %.6g" : "%s\u03ba d / \u03c0 = %.6g",
             used ? ", " : "", absolute ? kappa : kappa * first->structure.period / M_PI);
}

static const char *what_is_shown(const fano_plot *plot)
{
    if (!isnan(plot->log_q[0]))
        return "Resonances, coloured by Q";
    for (size_t i = 0; i < plot->mark_count; i++) {
        if (plot->marks[i].type == FANO_MARK_MODE)
            return "Resonances";
    }
    return "No resonances found";
}

bool fano_draw_bands(const fano_plot *plot, FILE *stream)
{
    const fano_dimension *along = &plot->dimensions[0];
    const fano_dimension *across = &plot->dimensions[1];
    size_t panels = fano_dimension_picks(across, FANO_MOST_PANELS);
    char subtitle[512];
    snprintf(subtitle, sizeof subtitle, "%s", what_is_shown(plot));
    for (size_t i = panels == 1 ? 1 : 2; i < FANO_DIMENSIONS; i++) {
        describe(plot, &plot->dimensions[i], 0, subtitle, sizeof subtitle);
        fano_dimension_note_rest(&plot->dimensions[i], subtitle, sizeof subtitle);
    }
    size_t used = strlen(subtitle);
    if (panels < across->count)
        snprintf(subtitle + used, sizeof subtitle - used, ", at %zu of %zu values", panels,
                 across->count);
    bool coloured = !isnan(plot->log_q[0]);
    fano_page page = fano_page_begin(plot, stream, panels, FANO_RIGHT, coloured, subtitle);
    shown seen = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < panels; i++) {
        size_t index = fano_dimension_pick(across, i, FANO_MOST_PANELS);
        panel p = {plot, fano_page_panel(&page, i), NULL, index * across->stride, &seen};
        if (panels > 1)
            describe(plot, across, index, p.frame.caption, sizeof p.frame.caption);
        size_t length = fano_work_row_length(plot->work);
        fano_variant *first = fano_spec_variant(
            plot->work->spec, (p.origin + along->order[0] * along->stride) / length);
        fano_variant *last = fano_spec_variant(
            plot->work->spec, (p.origin + along->order[along->count - 1] * along->stride) / length);
        ok = first && last;
        if (ok)
            draw_panel(&p, first, last);
        fano_variant_free(first);
        fano_variant_free(last);
    }
    if (coloured)
        fano_svg_colour_bar(stream, page.right, page.top, page.panel[1], FANO_VIRIDIS, plot->log_q,
                            true, "Q");
    draw_legend(&page, &seen);
    return ok;
}
