/* A field's picture: Re u, |u| and |E| side by side, over the outline of the structure.
 *
 * Each pixel is one sample. A tall view is shown with neighbouring periods, and a wide one with
 * more of the half-spaces. A standing wave may be all imaginary; then Im u is shown in place of Re
 * u. */
#include "worker/render/picture.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "worker/job/entry.h"
#include "worker/job/process.h"
#include "worker/plot/chart.h"
#include "worker/render/cairo.h"
#include "worker/render/caption.h"
#include "worker/render/grid.h"

enum {
    WIDTH = 480,
    LEAST_HEIGHT = 120,
    MOST_HEIGHT = 660,
    LEFT = 96,
    TOP = 124,
    BOTTOM = 72,
    BAR = 16,
    RIGHT = 84
};
enum { PANEL = LEFT + WIDTH + RIGHT, CONDUCTOR = 0x9a9a9a };
enum { NAME_SIZE = 14, NAME_MARGIN = 5, MOST_NAMES = 12 };
enum { MOST_PERIODS_UNASKED = 4 };

typedef enum panel { PART, MAGNITUDE, ELECTRIC, PANELS } panel;

static const double FLATTEST = 0.5; /* height over width */

static fano_cairo cairo;

typedef struct scene {
    const fano_subject *subject;
    fano_grid grid;
    int periods;
    double period;
    double x[2], y[2];
    int height;
    bool to_scale;
    bool imaginary;      /* the left panel shows Im u */
    double tops[PANELS]; /* of the colour scales */
    cairo_t *pen;
} scene;

static void choose_window(scene *s)
{
    const fano_subject *subject = s->subject;
    const double *x = subject->outline.x, *y = fano_subject_heights(subject, FANO_HEIGHT_TAILS);
    s->period = x[1] - x[0];
    double fitting = ceil((y[1] - y[0]) / s->period * WIDTH / MOST_HEIGHT);
    s->periods = subject->framing.periods ? subject->framing.periods
                                          : (int)fmin(fitting, MOST_PERIODS_UNASKED);
    double width = s->periods * s->period;
    double margin = subject->framing.height ? 0 : fmax(0, FLATTEST * width - (y[1] - y[0])) / 2;
    s->x[0] = x[0] - fano_periods_to_the_left(s->periods) * s->period;
    s->x[1] = s->x[0] + width;
    s->y[0] = y[0] - margin;
    s->y[1] = y[1] + margin;
    double pixels = round(WIDTH * (s->y[1] - s->y[0]) / width);
    s->height = (int)fmax(fmin(pixels, MOST_HEIGHT), LEAST_HEIGHT);
    s->to_scale = pixels == s->height;
    double half[] = {width / WIDTH / 2, (s->y[1] - s->y[0]) / s->height / 2};
    s->grid = (fano_grid){.x = {s->x[0] + half[0], s->x[1] - half[0]},
                          .y = {s->y[0] + half[1], s->y[1] - half[1]},
                          .columns = WIDTH,
                          .rows = (size_t)s->height};
}

static const fano_field_value *sample_at(const scene *s, size_t x, size_t y)
{
    return &s->grid.values[(s->grid.rows - 1 - y) * WIDTH + x];
}

/* A mode's u has its own scale. */
static void choose_colours(scene *s)
{
    double sums[2] = {0, 0};
    double largest = 1e-300;
    for (size_t i = 0; i < WIDTH * s->grid.rows; i++) {
        double complex u = s->grid.values[i].u;
        sums[0] += creal(u) * creal(u);
        sums[1] += cimag(u) * cimag(u);
        largest = fmax(largest, cabs(u));
    }
    s->imaginary = sums[1] > 3 * sums[0];
    s->tops[PART] = s->tops[MAGNITUDE] = s->subject->resonance ? 1 : largest;
    s->tops[ELECTRIC] = fmax(s->subject->peak.value, 1e-300);
    /* A Bloch wave is strongest in the period that it comes from. */
    int left = fano_periods_to_the_left(s->periods);
    double bloch = fano_is_bloch_wave(s->subject) ? cabs(s->subject->outline.bloch) : 1;
    for (size_t i = 0; i < sizeof s->tops / sizeof *s->tops; i++)
        s->tops[i] *= pow(bloch, bloch < 1 ? -left : s->periods - 1 - left);
}

static void set_colour(cairo_t *pen, uint32_t colour)
{
    cairo.set_source_rgb(pen, (colour >> 16 & 0xff) / 255.0, (colour >> 8 & 0xff) / 255.0,
                         (colour & 0xff) / 255.0);
}

/* `anchor` is 0 for the left end of the text, 0.5 for its middle and 1 for its right end. */
static void put_text(cairo_t *pen, double x, double y, double size, double anchor, const char *text)
{
    char plain[320];
    cairo_text_extents_t extents;
    cairo.set_font_size(pen, size);
    cairo.text_extents(pen, fano_plain_text(plain, sizeof plain, text), &extents);
    cairo.move_to(pen, round(x - anchor * extents.x_advance), round(y));
    cairo.show_text(pen, plain);
}

static void put_line(cairo_t *pen, double x, double y, double dx, double dy)
{
    cairo.move_to(pen, floor(x) + 0.5, floor(y) + 0.5);
    cairo.rel_line_to(pen, dx, dy);
    cairo.stroke(pen);
}

static void paint_field(const scene *s, int left, panel shown)
{
    cairo_surface_t *surface = cairo.get_target(s->pen);
    cairo.surface_flush(surface);
    unsigned char *pixels = cairo.image_surface_get_data(surface);
    size_t stride = (size_t)cairo.image_surface_get_stride(surface);
    for (size_t x = 0; pixels && x < WIDTH; x++) {
        for (size_t y = 0; y < s->grid.rows; y++) {
            const fano_field_value *at = sample_at(s, x, y);
            double value = shown == ELECTRIC    ? fano_vector_length(at->e)
                           : shown == MAGNITUDE ? cabs(at->u)
                           : s->imaginary       ? cimag(at->u)
                                                : creal(at->u);
            value = fmax(fmin(value / s->tops[shown], 1), -1);
            uint32_t colour = shown == PART ? fano_colour(FANO_BLUE_RED, (value + 1) / 2)
                                            : fano_colour(FANO_INFERNO, value);
            colour = at->material < 0 ? CONDUCTOR : colour;
            memcpy(pixels + (TOP + y) * stride + 4 * (left + x), &colour, sizeof colour);
        }
    }
    cairo.surface_mark_dirty(surface);
}

static const double SHEET_LINE = 2.5; /* pixels */

static double pixel_x(const scene *s, double x)
{
    return WIDTH * (x - s->x[0]) / (s->x[1] - s->x[0]);
}

static double pixel_y(const scene *s, double y)
{
    return s->height * (s->y[1] - y) / (s->y[1] - s->y[0]);
}

/* From here on the origin is the panel's top left corner. */

/* Bolder than the outline, since a ribbon often lies on an interface. */
static void draw_sheets(const scene *s)
{
    const fano_structure *structure = s->subject->ref.structure;
    for (size_t i = 0; i < structure->sheet_count; i++) {
        double x[2], y = pixel_y(s, structure->sheets[i].y);
        for (int copy = 0; copy <= s->periods + 1; copy++) {
            fano_sheet_copy(structure, i, s->x[0], copy, x);
            cairo.move_to(s->pen, pixel_x(s, x[0]), y);
            cairo.line_to(s->pen, pixel_x(s, x[1]), y);
        }
    }
    cairo.set_line_width(s->pen, SHEET_LINE);
    cairo.stroke(s->pen);
}

static void draw_outline(const scene *s, bool light)
{
    cairo.save(s->pen);
    cairo.rectangle(s->pen, 0, 0, WIDTH, s->height);
    cairo.clip(s->pen);
    for (int copy = 0; copy < s->periods; copy++) {
        double shift = s->x[0] - s->subject->outline.x[0] + copy * s->period;
        for (size_t i = 0; i < s->subject->outline.segment_count; i++) {
            const double *ends = s->subject->outline.segments[i];
            cairo.move_to(s->pen, pixel_x(s, ends[0] + shift), pixel_y(s, ends[1]));
            cairo.line_to(s->pen, pixel_x(s, ends[2] + shift), pixel_y(s, ends[3]));
        }
    }
    cairo.set_source_rgba(s->pen, light, light, light, 0.75);
    cairo.stroke(s->pen);
    draw_sheets(s);
    cairo.restore(s->pen);
}

/* The top left corner of the first box that lies wholly in one material: in reading order, but from
 * the bottom for a substrate, so that its surface stays in view. */
static bool find_room(const scene *s, int material, size_t width, size_t height, size_t corner[2])
{
    size_t depth[WIDTH] = {0}; /* by column: the pixels of that material up to this row */
    size_t rows = s->grid.rows;
    bool upwards =
        sample_at(s, 0, rows - 1)->material == material && sample_at(s, 0, 0)->material != material;
    for (size_t row = 0; row < rows; row++) {
        size_t y = upwards ? rows - 1 - row : row;
        size_t run = 0;
        for (size_t x = 0; x < WIDTH; x++) {
            depth[x] = sample_at(s, x, y)->material == material ? depth[x] + 1 : 0;
            run = depth[x] >= height ? run + 1 : 0;
            if (run == width) {
                corner[0] = x + 1 - width;
                corner[1] = upwards ? y : y + 1 - height;
                return true;
            }
        }
    }
    return false;
}

/* Name each material that has room for it. */
static void draw_names(const scene *s)
{
    const json_t *names = json_object_get(s->subject->legend, "materials");
    cairo.save(s->pen);
    for (size_t m = 0; m < json_array_size(names) && m < MOST_NAMES; m++) {
        char name[96];
        size_t corner[2];
        cairo_text_extents_t extents;
        fano_short_text(name, sizeof name, 20, json_string_value(json_array_get(names, m)));
        cairo.set_font_size(s->pen, NAME_SIZE);
        cairo.text_extents(s->pen, name, &extents);
        size_t width = (size_t)(extents.x_advance + 2 * NAME_MARGIN);
        size_t height = NAME_SIZE + 2 * NAME_MARGIN;
        if (!find_room(s, (int)m, width, height, corner))
            continue;
        double x = (double)corner[0];
        double y = (double)corner[1];
        cairo.set_source_rgba(s->pen, 1, 1, 1, 0.7);
        cairo.rectangle(s->pen, x + 2, y + 3, (double)width - 4, (double)height - 5);
        cairo.fill(s->pen);
        set_colour(s->pen, 0x444444);
        put_text(s->pen, x + NAME_MARGIN, y + NAME_SIZE + 3, NAME_SIZE, 0, name);
    }
    cairo.restore(s->pen);
}

static void draw_axes(const scene *s)
{
    cairo_t *pen = s->pen;
    const char *unit = fano_text_at(s->subject->legend, "length_unit");
    char label[32];
    fano_ticks ticks;
    cairo.rectangle(pen, -0.5, -0.5, WIDTH + 1, s->height + 1);
    cairo.stroke(pen);
    fano_ticks_between(&ticks, s->x[0], s->x[1], 7);
    for (size_t i = 0; i < ticks.count; i++) {
        put_line(pen, pixel_x(s, ticks.values[i]), s->height, 0, 6);
        put_text(pen, pixel_x(s, ticks.values[i]), s->height + 24, 15, 0.5, ticks.labels[i]);
    }
    fano_ticks_between(&ticks, s->y[0], s->y[1], s->height / 50.0);
    for (size_t i = 0; i < ticks.count; i++) {
        put_line(pen, -1, pixel_y(s, ticks.values[i]), -6, 0);
        put_text(pen, -11, pixel_y(s, ticks.values[i]) + 5, 15, 1, ticks.labels[i]);
    }
    snprintf(label, sizeof label, strcmp(unit, "none") ? "x (%s)" : "x", unit);
    put_text(pen, WIDTH / 2.0, s->height + 52, 17, 0.5, label);
    label[0] = 'y';
    cairo.save(pen);
    cairo.rotate(pen, -M_PI / 2);
    put_text(pen, -s->height / 2.0, -66, 17, 0.5, label);
    cairo.restore(pen);
}

static void draw_bar(const scene *s, panel shown)
{
    bool magnitude = shown != PART;
    cairo_t *pen = s->pen;
    double left = WIDTH + 16;
    double high = s->tops[shown], low = magnitude ? 0 : -high;
    for (int y = 0; y < s->height; y++) {
        set_colour(
            pen, fano_colour(magnitude ? FANO_INFERNO : FANO_BLUE_RED, 1 - (y + 0.5) / s->height));
        cairo.rectangle(pen, left, y, BAR, 1);
        cairo.fill(pen);
    }
    set_colour(pen, 0x222222);
    cairo.rectangle(pen, left - 0.5, -0.5, BAR + 1, s->height + 1);
    cairo.stroke(pen);
    fano_ticks ticks;
    fano_ticks_between(&ticks, low, high, 5);
    for (size_t i = 0; i < ticks.count; i++) {
        double y = (s->height + 1) * (high - ticks.values[i]) / (high - low) - 0.5;
        put_line(pen, left + BAR, y, 5, 0);
        put_text(pen, left + BAR + 9, y + 5, 15, 0, ticks.labels[i]);
    }
}

/* Frame the place of the largest |E|. */
static void mark_peak(const scene *s)
{
    double x = round(pixel_x(s, s->subject->peak.point[0])) + 0.5;
    double y = round(pixel_y(s, s->subject->peak.point[1])) + 0.5;
    if (y < 0 || y > s->height)
        return;
    cairo.save(s->pen);
    set_colour(s->pen, 0x00e5ff);
    cairo.rectangle(s->pen, x - 5, y - 5, 10, 10);
    cairo.stroke(s->pen);
    cairo.restore(s->pen);
}

static void draw_panel(const scene *s, panel shown)
{
    const fano_subject *subject = s->subject;
    const char *field = fano_text_at(subject->legend, "field");
    const char *remark = s->to_scale ? "" : "  (not to scale)";
    const char *over = subject->resonance ? "" : *field == 'H' ? " / H\u2080" : " / E\u2080";
    int left = (int)shown * PANEL + LEFT;
    char title[128];
    if (shown == PART)
        snprintf(title, sizeof title, "%s %s%s%s", s->imaginary ? "Im" : "Re", field, over, remark);
    else if (shown == MAGNITUDE)
        snprintf(title, sizeof title, "|%s|%s%s", field, over, remark);
    else
        snprintf(title, sizeof title, "|E|%s, at most %.3g%s", *over ? " / E\u2080" : "",
                 subject->peak.value, subject->peak.clearance > 0 ? " away from corners" : "");
    paint_field(s, left, shown);
    cairo.save(s->pen);
    cairo.translate(s->pen, left, TOP);
    draw_outline(s, shown != PART);
    if (shown == PART)
        draw_names(s);
    if (shown == ELECTRIC)
        mark_peak(s);
    draw_axes(s);
    draw_bar(s, shown);
    put_text(s->pen, WIDTH / 2.0, -12, 18, 0.5, title);
    cairo.restore(s->pen);
}

static void draw_heading(const scene *s)
{
    char line[FANO_CAPTION_LENGTH];
    put_text(s->pen, 28, 68, 17, 0, fano_caption_facts(line, s->subject));
    cairo.select_font_face(s->pen, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_BOLD);
    put_text(s->pen, 28, 40, 22, 0, fano_caption_title(line, s->subject));
}

static cairo_status_t put_bytes(void *stream, const unsigned char *data, unsigned size)
{
    fwrite(data, 1, size, stream);
    return CAIRO_STATUS_SUCCESS;
}

static cairo_status_t draw(scene *s, FILE *stream)
{
    cairo_surface_t *surface = cairo.image_surface_create(CAIRO_FORMAT_RGB24, PANELS * PANEL + 12,
                                                          TOP + s->height + BOTTOM);
    s->pen = cairo.create(surface);
    set_colour(s->pen, 0xffffff);
    cairo.paint(s->pen);
    set_colour(s->pen, 0x222222);
    cairo.set_line_width(s->pen, 1);
    cairo_font_options_t *options = cairo.font_options_create();
    cairo.font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo.set_font_options(s->pen, options);
    cairo.font_options_destroy(options);
    cairo.select_font_face(s->pen, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL,
                           CAIRO_FONT_WEIGHT_NORMAL);
    for (panel shown = PART; shown < PANELS; shown++)
        draw_panel(s, shown);
    draw_heading(s);
    cairo_status_t status = cairo.status(s->pen);
    if (status == CAIRO_STATUS_SUCCESS)
        status = cairo.surface_write_to_png_stream(surface, put_bytes, stream);
    cairo.destroy(s->pen);
    cairo.surface_destroy(surface);
    return status;
}

fano_status fano_write_png(const fano_subject *subject, FILE *stream, fano_error *error)
{
    fano_status status = FANO_OK;
    scene s = {.subject = subject};
    FANO_TRY(fano_cairo_load(&cairo, error));
    choose_window(&s);
    FANO_TRY(fano_grid_sample(subject, &s.grid, error));
    choose_colours(&s);
    cairo_status_t drawn = draw(&s, stream);
    if (drawn != CAIRO_STATUS_SUCCESS)
        status = FANO_FAIL(error, FANO_IO, "", "cannot draw the picture: %s",
                           cairo.status_to_string(drawn));
done:
    free(s.grid.values);
    return status;
}
