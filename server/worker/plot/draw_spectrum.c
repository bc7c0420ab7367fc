/* Reflectance, transmittance and absorptance: curves along the job's longest dimension, with a
 * panel for each value of the others, or three maps when those are too many. Under the curves
 * are the phases of r and t. Where T jumps, or misses power that a lossy far side takes, the power
 * into that side and the loss in the structure are drawn in place of T and A. */
#include "worker/plot/draw_spectrum.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "worker/plot/draw_lines.h"

enum { MOST_ON_A_CURVE = 20000, MOST_WITH_DOTS = 40, MAP_COLUMNS = 200, MAP_ROWS = 100 };

static const uint32_t NO_NUMBER = 0xc8c8c8; /* grey, in a map */

static const char *const NAMES[2][3] = {
    {"Reflectance", "Transmittance", "Absorptance"},
    {"Reflectance", "Into the far side", "Absorbed in the structure"}};
static const double PHASE_SHARE = 0.27, PHASE_GAP = 18; /* of a panel's height; in pixels */
#define CURVE(colour)                                                                              \
    "fill=\"none\" stroke=\"" colour "\" stroke-width=\"2\" stroke-linejoin=\"round\""
#define BLUE "#0072b2"
#define ORANGE "#d55e00"
#define GREEN "#009e73"
static const char *const COLOURS[] = {BLUE, ORANGE, GREEN};
static const char *const STYLES[] = {CURVE(BLUE), CURVE(ORANGE), CURVE(GREEN)};

static bool shows_far_side(const fano_plot *plot)
{
    return plot->transmits && plot->far_side_absorbs;
}

static const char *name_of(const fano_plot *plot, size_t curve)
{
    return NAMES[shows_far_side(plot)][curve];
}

static double power_of(const fano_plot *plot, const fano_sample *sample, size_t curve)
{
    if (curve == 0 || !shows_far_side(plot))
        return sample->power[curve];
    return curve == 1 ? sample->far_side_power
                      : sample->power[2] + sample->power[1] - sample->far_side_power;
}

/* Cut the strip for the phases off the bottom of a frame. It takes over the bottom axis. */
static fano_frame cut_strip(fano_frame *frame)
{
    fano_frame strip = *frame;
    strip.height = round(PHASE_SHARE * frame->height);
    strip.top = frame->top + frame->height - strip.height;
    strip.y[0] = -180;
    strip.y[1] = 180;
    strip.axes[FANO_LEFT] = (fano_axis){"Phase (deg)", 1, false};
    strip.y_step = 180;
    strip.caption[0] = '\0';
    frame->height -= strip.height + PHASE_GAP;
    frame->axes[FANO_BOTTOM].factor = 0;
    return strip;
}

/* How many samples the curve from the point `origin` is drawn with. */
static size_t curve_length(const fano_plot *plot, size_t origin)
{
    if (!plot->entries)
        return fano_dimension_picks(plot->dimensions, MOST_ON_A_CURVE);
    size_t count = plot->samples[origin + 1].first_entry - plot->samples[origin].first_entry;
    return count < MOST_ON_A_CURVE ? count : MOST_ON_A_CURVE;
}

static const fano_sample *curve_sample(const fano_plot *plot, size_t origin, size_t i)
{
    const fano_dimension *along = plot->dimensions;
    if (plot->entries)
        return &plot->entries[plot->samples[origin].first_entry + i];
    return &plot->samples[origin + fano_dimension_pick(along, i, MOST_ON_A_CURVE) * along->stride];
}

/* A curve breaks where its phase wraps around. `points` has room for twice the picks. */
static void draw_phases(const fano_plot *plot, const fano_frame *strip, size_t origin,
                        double (*points)[2])
{
    size_t picks = curve_length(plot, origin);
    fano_frame_open(strip);
    fano_frame_close(strip);
    for (size_t c = 0; c < 2; c++) {
        size_t count = 0;
        for (size_t i = 0; i < picks; i++) {
            const fano_sample *sample = curve_sample(plot, origin, i);
            if (count > 0 && fabs(sample->phases[c] - points[count - 1][1]) > 180)
                points[count++][1] = NAN;
            points[count][0] = sample->along;
            points[count++][1] = sample->phases[c];
            if (picks <= MOST_WITH_DOTS && !plot->entries && !isnan(sample->phases[c]))
                fprintf(strip->stream, "<path d=\"M%.1f %.1fh4v4h-4z\" fill=\"%s\"/>\n",
                        fano_frame_x(strip, sample->along) - 2,
                        fano_frame_y(strip, sample->phases[c]) - 2, COLOURS[c]);
        }
        fano_frame_path(strip, (const double(*)[2])points, count, STYLES[c]);
    }
}

static void draw_curves(const fano_plot *plot, fano_frame *frame, size_t origin,
                        double (*points)[2])
{
    const fano_dimension *along = &plot->dimensions[0];
    size_t count = curve_length(plot, origin);
    fano_dimension_span(along, frame->x, &frame->axes[FANO_BOTTOM]);
    frame->axes[FANO_LEFT] = (fano_axis){"Share of the power", 1, false};
    frame->y[1] = 1;
    for (size_t i = 0; along->moves && i < count; i++) {
        double x = curve_sample(plot, origin, i)->along;
        frame->x[0] = fmin(frame->x[0], x);
        frame->x[1] = fmax(frame->x[1], x);
    }
    for (size_t i = 0; i < 3 * count; i++) { /* gain may leave the range */
        double power = power_of(plot, curve_sample(plot, origin, i / 3), i % 3);
        frame->y[0] = fmin(frame->y[0], power);
        frame->y[1] = fmax(frame->y[1], power);
    }
    fano_frame strip = cut_strip(frame);
    if (fano_plot_has_marks(plot, FANO_MARK_MODE))
        frame->y[1] += 30 / frame->height * (frame->y[1] - frame->y[0]); /* room for them */
    fano_frame_open(frame);
    fano_frame_close(frame);
    fano_mark_lines(plot, frame, origin);
    for (size_t c = 0; c < 3; c++) {
        for (size_t i = 0; i < count; i++) {
            const fano_sample *sample = curve_sample(plot, origin, i);
            points[i][0] = sample->along;
            points[i][1] = power_of(plot, sample, c);
            if (count <= MOST_WITH_DOTS && !plot->entries && !isnan(points[i][1]))
                fprintf(frame->stream, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\" fill=\"%s\"/>\n",
                        fano_frame_x(frame, points[i][0]), fano_frame_y(frame, points[i][1]),
                        COLOURS[c]);
        }
        fano_frame_path(frame, (const double(*)[2])points, count, STYLES[c]);
    }
    draw_phases(plot, &strip, origin, points);
}

static bool draw_panels(const fano_plot *plot, FILE *stream)
{
    const fano_dimension *d = plot->dimensions;
    char subtitle[512] = "Spectrum";
    size_t spectra = d[1].count * d[2].count * d[3].count;
    size_t panels = spectra < FANO_MOST_PANELS ? spectra : FANO_MOST_PANELS;
    if (panels < spectra)
        snprintf(subtitle, sizeof subtitle, "The first %zu of %zu spectra", panels, spectra);
    for (size_t i = 1; i < FANO_DIMENSIONS; i++) {
        if (d[i].count == 1)
            fano_dimension_describe(&d[i], 0, subtitle, sizeof subtitle);
    }
    double(*points)[2] = NULL;
    if (!FANO_NEW(points, 2 * (size_t)MOST_ON_A_CURVE))
        return false;
    fano_page page = fano_page_begin(plot, stream, panels, FANO_BOTTOM, false, subtitle);
    for (size_t panel = 0; panel < panels; panel++) {
        fano_frame frame = fano_page_panel(&page, panel);
        size_t origin = 0;
        for (size_t i = 1, rest = panel; i < FANO_DIMENSIONS; rest /= d[i++].count) {
            size_t index = d[i].order[rest % d[i].count];
            origin += index * d[i].stride;
            if (d[i].count > 1)
                fano_dimension_describe(&d[i], index, frame.caption, sizeof frame.caption);
        }
        draw_curves(plot, &frame, origin, points);
    }
    free(points);
    const fano_key keys[] = {{true, "<path d=\"M-11 0h22\" " CURVE(BLUE) "/>", name_of(plot, 0)},
                             {true, "<path d=\"M-11 0h22\" " CURVE(ORANGE) "/>", name_of(plot, 1)},
                             {true, "<path d=\"M-11 0h22\" " CURVE(GREEN) "/>", name_of(plot, 2)},
                             {fano_plot_has_marks(plot, FANO_MARK_MODE), FANO_LINE_SYMBOL, "line"},
                             {fano_plot_has_marks(plot, FANO_MARK_THRESHOLD),
                              "<path d=\"M-11 0h22\" " FANO_ANOMALY_STYLE "/>",
                              "Rayleigh threshold"}};
    fano_page_legend(&page, keys, sizeof keys / sizeof *keys);
    return true;
}

/* The edge before the i-th of the picked values, halfway from its neighbour. */
static double edge(const fano_dimension *d, size_t i, size_t most)
{
    size_t count = fano_dimension_picks(d, most);
    return (d->values[fano_dimension_pick(d, i > 0 ? i - 1 : 0, most)] +
            d->values[fano_dimension_pick(d, i < count ? i : count - 1, most)]) /
           2;
}

/* Of chosen wavelengths, on the straight line between two of them. */
static double power_at(const fano_plot *plot, size_t origin, size_t curve, double wavelength)
{
    size_t low = 0, high = curve_length(plot, origin) - 1;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(curve_sample(plot, origin, middle)->along <= wavelength ? &low : &high) = middle;
    }
    const fano_sample *a = curve_sample(plot, origin, low), *b = curve_sample(plot, origin, high);
    return power_of(plot, a, curve) + (power_of(plot, b, curve) - power_of(plot, a, curve)) *
                                          (wavelength - a->along) / (b->along - a->along);
}

/* A cell runs on to the right edge, under the later ones, and is left out where its colour is that
 * of the cell before it. */
static void draw_map(const fano_plot *plot, fano_frame *frame, size_t curve)
{
    const fano_dimension *d = plot->dimensions;
    fano_dimension_span(&d[0], frame->x, &frame->axes[FANO_BOTTOM]);
    fano_dimension_span(&d[1], frame->y, &frame->axes[FANO_LEFT]);
    snprintf(frame->caption, sizeof frame->caption, "%s", name_of(plot, curve));
    fano_frame_open(frame);
    size_t columns = plot->entries ? MAP_COLUMNS : fano_dimension_picks(&d[0], MAP_COLUMNS);
    double step = (frame->x[1] - frame->x[0]) / MAP_COLUMNS;
    fputs("<g shape-rendering=\"crispEdges\">\n", frame->stream);
    for (size_t row = 0; row < fano_dimension_picks(&d[1], MAP_ROWS); row++) {
        size_t origin = fano_dimension_pick(&d[1], row, MAP_ROWS) * d[1].stride;
        double bottom = fano_frame_y(frame, edge(&d[1], row, MAP_ROWS));
        double top = fano_frame_y(frame, edge(&d[1], row + 1, MAP_ROWS));
        uint32_t last = UINT32_MAX;
        for (size_t i = 0; i < columns; i++) {
            double from =
                plot->entries ? frame->x[0] + (double)i * step : edge(&d[0], i, MAP_COLUMNS);
            double power =
                plot->entries
                    ? power_at(plot, origin, curve, from + step / 2)
                    : power_of(plot,
                               &plot->samples[origin + fano_dimension_pick(&d[0], i, MAP_COLUMNS) *
                                                           d[0].stride],
                               curve);
            uint32_t colour =
                isnan(power) ? NO_NUMBER : fano_colour(FANO_INFERNO, round(power * 100) / 100);
            double left = fano_frame_x(frame, from);
            if (colour != last)
                fprintf(frame->stream, "<path d=\"M%.1f %.1fH%.0fV%.1fH%.1fz\" fill=\"#%06x\"/>\n",
                        left, top, frame->left + frame->width, bottom, left, colour);
            last = colour;
        }
    }
    fputs("</g>\n", frame->stream);
    fano_mark_bands(plot, frame, MAP_ROWS);
    fano_frame_close(frame);
}

bool fano_draw_spectrum(const fano_plot *plot, FILE *stream)
{
    const fano_dimension *d = plot->dimensions;
    if (d[1].count * d[2].count * d[3].count <= FANO_MOST_PANELS || d[0].moves || d[1].moves)
        return draw_panels(plot, stream);
    char subtitle[512] = "Spectrum";
    for (size_t i = 2; i < FANO_DIMENSIONS; i++) {
        fano_dimension_describe(&d[i], 0, subtitle, sizeof subtitle);
        fano_dimension_note_rest(&d[i], subtitle, sizeof subtitle);
    }
    fano_page page = fano_page_begin(plot, stream, 3, FANO_BOTTOM, true, subtitle);
    for (size_t curve = 0; curve < 3; curve++) {
        fano_frame frame = fano_page_panel(&page, curve);
        draw_map(plot, &frame, curve);
    }
    fano_svg_colour_bar(stream, page.right, page.top, page.panel[1], FANO_INFERNO,
                        (const double[]){0, 1}, false, "");
    const fano_key keys[] = {{fano_plot_has_marks(plot, FANO_MARK_MODE),
                              "<path d=\"M-11 0h22\" " FANO_BAND_STYLE "/>", "band"},
                             {fano_plot_has_marks(plot, FANO_MARK_THRESHOLD),
                              "<path d=\"M-11 0h22\" " FANO_ANOMALY_STYLE "/>",
                              "Rayleigh threshold"}};
    fano_page_legend(&page, keys, sizeof keys / sizeof *keys);
    return true;
}
