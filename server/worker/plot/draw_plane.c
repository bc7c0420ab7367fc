/* The complex k plane at one kappa: the region, the disks of the search, the branch cuts, and what
 * was found. The two axes have their own scales, so disks are drawn as ellipses. */
#include "worker/plot/draw_plane.h"

#include <math.h>
#include <string.h>

#include "model/incidence.h"
#include "model/tensor.h"
#include "worker/job/entry.h"

#define REGION_STYLE "fill=\"none\" stroke=\"#222\" stroke-width=\"1.4\""
#define EMPTY_STYLE "fill=\"none\" stroke=\"#c8c8c8\""
#define KEPT_STYLE "fill=\"#3b7dd8\" fill-opacity=\"0.07\" stroke=\"#8fb4e8\""
#define GAP_STYLE "fill=\"#d7191c\" fill-opacity=\"0.25\" stroke=\"#d7191c\""
#define CUT_STYLE "fill=\"none\" stroke=\"#7b3294\" stroke-width=\"1.6\" stroke-dasharray=\"6 3\""
#define CORNER_CUT_STYLE                                                                           \
    "fill=\"none\" stroke=\"#008837\" stroke-width=\"1.6\" stroke-dasharray=\"2 3\""

enum { CUT_STEPS = 48, MOST_ORDERS = 100, MOST_LABELS = 24 };

static void draw_disk(const fano_frame *frame, double complex center, double radius, double least,
                      const char *style)
{
    double x = fano_frame_x(frame, creal(center));
    double y = fano_frame_y(frame, cimag(center));
    fprintf(frame->stream, "<ellipse cx=\"%.1f\" cy=\"%.1f\" rx=\"%.1f\" ry=\"%.1f\" %s/>\n", x, y,
            fmax(least, fano_frame_x(frame, creal(center) + radius) - x),
            fmax(least, y - fano_frame_y(frame, cimag(center) + radius)), style);
}

/* Those disks of a list whose member `kept` is as given; returns whether there were any. */
static bool draw_disks(const fano_frame *frame, const json_t *disks, bool kept, double least,
                       const char *style)
{
    bool any = false;
    for (size_t i = 0; i < json_array_size(disks); i++) {
        const json_t *disk = json_array_get(disks, i);
        if (json_is_true(json_object_get(disk, "kept")) != kept)
            continue;
        draw_disk(frame, fano_complex_at(disk, "center"), fano_number_at(disk, "radius"), least,
                  style);
        any = true;
    }
    return any;
}

static void draw_region(const fano_frame *frame, const fano_region *region, const double re[2],
                        const double im[2])
{
    double left = region->type == FANO_WEDGE ? -re[0] / (2 * region->min_q) : im[0];
    double top = region->type == FANO_WEDGE && im[1] > 0 ? -left : im[1];
    const double corners[][2] = {
        {re[0], top}, {re[1], im[1]}, {re[1], im[0]}, {re[0], left}, {re[0], top}};
    if (region->type == FANO_DISK)
        draw_disk(frame, region->center, region->radius, 0, REGION_STYLE);
    else
        fano_frame_path(frame, corners, 5, REGION_STYLE);
}

/* Along the cut from the branch point b, eps (k^2 - b^2) is negative imaginary, or positive for an
 * order that `closes` as k grows. Returns whether it shows. */
static bool draw_cut(const fano_frame *frame, double complex b, double complex index, bool closes)
{
    double points[CUT_STEPS + 1][2];
    double depth = 3 * fmax(frame->x[1], -frame->y[0]) *
                   fmax(0, closes ? frame->y[1] - cimag(b) : cimag(b) - frame->y[0]);
    double complex heading = (closes ? I : -I) * conj(index) / index;
    bool seen = false;
    for (int i = 0; i <= CUT_STEPS; i++) {
        double complex k = csqrt(b * b + heading * depth * pow((double)i / CUT_STEPS, 2));
        points[i][0] = creal(k);
        points[i][1] = cimag(k);
        seen |= creal(k) > frame->x[0] && creal(k) < frame->x[1] && cimag(k) > frame->y[0];
    }
    if (!seen)
        return false;
    fano_frame_path(frame, (const double(*)[2])points, CUT_STEPS + 1, CUT_STYLE);
    fprintf(frame->stream, "<path d=\"M%.1f %.1fm0 -5l5 5l-5 5l-5 -5z\" fill=\"#7b3294\"/>\n",
            fano_frame_x(frame, creal(b)), fano_frame_y(frame, cimag(b)));
    return true;
}

/* A cut may enter from a threshold outside the region, which the result does not list. Those of a
 * constant half-space at a fixed kappa are known in closed form. */
static bool draw_cuts(const fano_frame *frame, const fano_problem *problem, const json_t *entry,
                      bool below)
{
    const fano_structure *structure = &problem->structure;
    const fano_material *side = fano_material_seen(
        &structure->materials[below ? structure->below : structure->above], problem->polarization);
    bool seen = false;
    if ((side->tensor ? fano_block_oscillators(side->tensor) : side->oscillator_count) == 0 &&
        !json_object_get(entry, "angle")) {
        double zone = 2 * M_PI / structure->period;
        double kappa = remainder(fano_number_at(entry, "kappa"), zone);
        double complex index = fano_half_space_index(problem, below, 1);
        for (int n = -MOST_ORDERS; n <= MOST_ORDERS && !isnan(creal(index)); n++) {
            bool twice = n < 0 && (kappa == 0 || fabs(fabs(kappa) / zone - 0.5) < 1e-12);
            double along =
                hypot(fabs(kappa) + n * zone, json_number_value(json_object_get(entry, "kappa_z")));
            if (along > 0 && !twice)
                seen |= draw_cut(frame, along / index, index, false);
        }
        return seen;
    }
    const json_t *thresholds = json_object_get(entry, "thresholds");
    for (size_t i = 0; i < json_array_size(thresholds); i++) {
        const json_t *threshold = json_array_get(thresholds, i);
        double complex b = fano_complex_at(threshold, "k");
        double complex index = fano_half_space_index(problem, below, creal(b));
        double angle = fano_number_at(entry, "angle") * M_PI / 180;
        double trace = fano_incident_index(problem, angle, creal(b)) * sin(angle) *
                       cos(json_number_value(json_object_get(entry, "azimuth")) * M_PI / 180);
        double kappa =
            trace * creal(b) + 2 * M_PI * fano_number_at(threshold, "order") / structure->period;
        bool closes = kappa * trace > creal(index * index * b);
        if (strcmp(fano_text_at(threshold, "side"), below ? "below" : "above") == 0)
            seen |= draw_cut(frame, b, isnan(creal(index)) ? 1 : index, closes);
    }
    return seen;
}

/* The cut from an end of a corner's critical interval runs straight down. */
static bool draw_corner_cuts(const fano_frame *frame, const json_t *thresholds)
{
    for (size_t i = 0; i < json_array_size(thresholds); i++) {
        double complex b = fano_complex_at(json_array_get(thresholds, i), "k");
        const double ends[][2] = {{creal(b), cimag(b)}, {creal(b), fmin(cimag(b), frame->y[0])}};
        fano_frame_path(frame, ends, 2, CORNER_CUT_STYLE);
        fano_svg_symbol(frame->stream, fano_frame_x(frame, creal(b)), fano_frame_y(frame, cimag(b)),
                        "<path d=\"M-4 -4h8v8h-8z\" fill=\"#008837\"/>");
    }
    return json_array_size(thresholds) > 0;
}

/* Labels hang under their modes, and step down, on a thread, while they would cover a mode or an
 * earlier label. `places` holds the centres of all `count` modes, and then those of the labels. */
static void place_label(const fano_frame *frame, double (*places)[2], size_t count, size_t m)
{
    const double *dot = places[m];
    double *place = places[count + m];
    place[0] = fmin(fmax(dot[0], frame->left + 40), frame->left + frame->width - 40);
    place[1] = dot[1] + 18;
    for (size_t other = 0; other < count + m;) {
        bool covered = fabs(places[other][0] - place[0]) < (other < count ? 44 : 80) &&
                       fabs(places[other][1] - place[1]) < 14;
        place[1] = covered ? places[other][1] + 18 : place[1];
        other = covered ? 0 : other + 1;
    }
    if (place[1] > dot[1] + 20)
        fprintf(frame->stream, "<path d=\"M%.1f %.1fV%.1f\" stroke=\"#888\"/>\n", dot[0],
                dot[1] + 6, place[1] - 7);
}

static void draw_label(const fano_frame *frame, const double place[2], size_t m, const json_t *mode)
{
    char text[48];
    double q = fano_number_at(mode, "q");
    double bound = fano_number_at(mode, "q_lower_bound");
    if (isnan(q) && bound >= 10)
        snprintf(text, sizeof text, "%zu: Q > 1e%d", m, (int)log10(bound));
    else if (isnan(q))
        snprintf(text, sizeof text, "%zu", m);
    else
        snprintf(text, sizeof text, q >= 100 && q < 1e5 ? "%zu: Q %.0f" : "%zu: Q %.3g", m, q);
    fano_svg_text(frame->stream, place[0], place[1] + 4,
                  "font-size=\"12\" text-anchor=\"middle\" " FANO_HALO, text);
}

static void draw_findings(const fano_plot *plot, const fano_frame *frame)
{
    const json_t *suspects = json_object_get(plot->only, "suspects");
    const json_t *modes = json_object_get(plot->only, "resonances");
    double places[2 * MOST_LABELS][2];
    for (size_t i = 0; i < json_array_size(suspects); i++) {
        double complex k = fano_complex_at(json_array_get(suspects, i), "k");
        fano_svg_symbol(frame->stream, fano_frame_x(frame, creal(k)), fano_frame_y(frame, cimag(k)),
                        FANO_SUSPECT_SYMBOL);
    }
    size_t count = json_array_size(modes);
    for (size_t m = 0; m < count; m++) {
        double complex k = fano_complex_at(json_array_get(modes, m), "k");
        double q = fano_number_at(json_array_get(modes, m), "q");
        double x = fano_frame_x(frame, creal(k));
        double y = fano_frame_y(frame, cimag(k));
        fprintf(frame->stream,
                "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"5.5\" fill=\"#%06x\" stroke=\"#222\"/>\n", x,
                y, fano_q_colour(plot, q));
        if (plot->marks[m].bic)
            fano_svg_symbol(frame->stream, x, y, FANO_BIC_SYMBOL);
        if (count <= MOST_LABELS) {
            places[m][0] = x;
            places[m][1] = y;
        }
    }
    for (size_t m = 0; count <= MOST_LABELS && m < count; m++)
        place_label(frame, places, count, m);
    for (size_t m = 0; count <= MOST_LABELS && m < count; m++)
        draw_label(frame, places[count + m], m, json_array_get(modes, m));
}

static void set_axes(const fano_plot *plot, fano_frame *frame, const double re[2],
                     const double im[2])
{
    double width = re[1] - re[0];
    double height = im[1] > im[0] ? im[1] - im[0] : width / 10;
    frame->x[0] = re[0] - 0.05 * width;
    frame->x[1] = re[1] + 0.05 * width;
    frame->y[0] = im[0] - 0.1 * height;
    frame->y[1] = im[1] + 0.1 * height;
    fano_axis *level = &frame->axes[FANO_BOTTOM];
    fano_frequency_axes(plot, re[1], plot->work->first->problem.structure.period, level,
                        &frame->axes[FANO_TOP]);
    const char *unit = strchr(level->label, '(');
    frame->axes[FANO_LEFT] = (fano_axis){"Im k", level->factor, false};
    if (unit)
        snprintf(frame->axes[FANO_LEFT].label, sizeof level->label, "Imaginary part %.8s", unit);
}

void fano_draw_plane(const fano_plot *plot, FILE *stream)
{
    const fano_problem *problem = &plot->work->first->problem;
    const json_t *entry = plot->only;
    size_t count = json_array_size(json_object_get(entry, "resonances"));
    char subtitle[512];
    char where[64];
    if (problem->angles)
        snprintf(where, sizeof where, "%.6g\u00b0", fano_number_at(entry, "angle"));
    else
        snprintf(where, sizeof where, "\u03ba d / \u03c0 = %.6g",
                 problem->kappas[0] * problem->structure.period / M_PI);
    snprintf(subtitle, sizeof subtitle, "%zu resonance%s at %s, search %s", count,
             count == 1 ? "" : "s", where, plot->samples[0].complete ? "complete" : "not complete");
    for (size_t i = 2; i < FANO_DIMENSIONS; i++)
        fano_dimension_describe(&plot->dimensions[i], 0, subtitle, sizeof subtitle);
    bool coloured = !isnan(plot->log_q[0]);
    fano_page page = fano_page_begin(plot, stream, 1, FANO_TOP, coloured, subtitle);
    fano_frame frame = fano_page_panel(&page, 0);
    double re[2];
    double im[2];
    fano_region_box(&problem->region, re, im);
    if (problem->region.type == FANO_WEDGE && fano_trace_is_slow(problem))
        im[1] = -im[0];
    set_axes(plot, &frame, re, im);

    fano_frame_open(&frame);
    const json_t *indicators = json_object_get(entry, "indicators");
    bool empty = draw_disks(&frame, indicators, false, 0, EMPTY_STYLE);
    bool kept = draw_disks(&frame, indicators, true, 0, KEPT_STYLE);
    bool gaps = draw_disks(&frame, json_object_get(entry, "unsearched"), false, 3, GAP_STYLE);
    draw_region(&frame, &problem->region, re, im);
    bool cuts = draw_cuts(&frame, problem, entry, false);
    if (problem->structure.below != problem->structure.above)
        cuts |= draw_cuts(&frame, problem, entry, true);
    bool corner_cuts = draw_corner_cuts(&frame, json_object_get(entry, "corner_thresholds"));
    draw_findings(plot, &frame);
    fano_frame_close(&frame);
    if (coloured)
        fano_svg_colour_bar(stream, page.right, page.top, page.panel[1], FANO_VIRIDIS, plot->log_q,
                            true, "Q");
    bool unresolved = false;
    bool bics = false;
    for (size_t m = 0; m < count; m++) {
        unresolved |= isnan(plot->marks[m].q);
        bics |= plot->marks[m].bic;
    }
    const fano_key keys[] = {
        {true, "<path d=\"M-9 -6h18v12h-18z\" " REGION_STYLE "/>", "region"},
        {coloured, "<circle r=\"5.5\" fill=\"#21918c\" stroke=\"#222\"/>", "mode"},
        {unresolved, "<circle r=\"5.5\" fill=\"#000\"/>", "mode, no decay resolved"},
        {bics, FANO_BIC_SYMBOL, "BIC"},
        {kept, "<circle r=\"8\" " KEPT_STYLE "/>", "disk kept"},
        {empty, "<circle r=\"8\" " EMPTY_STYLE "/>", "disk empty"},
        {cuts, "<path d=\"M-11 0h22\" " CUT_STYLE "/>", "branch cut"},
        {corner_cuts, "<path d=\"M-11 0h22\" " CORNER_CUT_STYLE "/>", "corner's cut"},
        {json_array_size(json_object_get(entry, "suspects")) > 0, FANO_SUSPECT_SYMBOL, "suspect"},
        {gaps, "<circle r=\"8\" " GAP_STYLE "/>", "not searched"},
    };
    fano_page_legend(&page, keys, sizeof keys / sizeof *keys);
}
