/* modes/M.png: Re u and |u| side by side, over the outline of the structure.
 *
 * One period is sampled, once for each pixel. A tall cell is shown with its neighbours, which
 * differ by the Bloch factor; a wide one with more of the half-spaces. The phase is the band's, so
 * a standing wave may be all imaginary; then Im u is shown in place of Re u. */
#include "worker/render/picture.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "worker/job/entry.h"
#include "worker/job/process.h"
#include "worker/plot/chart.h"
#include "worker/render/cairo.h"
#include "worker/render/grid.h"

enum { WIDTH = 480, MOST_HEIGHT = 660, LEFT = 96, TOP = 124, BOTTOM = 72, BAR = 16, RIGHT = 84 };
enum { PANEL = LEFT + WIDTH + RIGHT, CONDUCTOR = 0x9a9a9a };
enum { NAME_SIZE = 14, NAME_MARGIN = 5, MOST_NAMES = 12 };

static const double FLATTEST = 0.5; /* height over width */

static fano_cairo cairo;

typedef struct scene {
    const fano_mode_view *mode;
    fano_outline outline;
    fano_grid grid; /* one period */
    int periods;
    double period;
    double x[2], y[2];
    int height;
    bool to_scale;
    bool imaginary; /* the left panel shows Im u */
    cairo_t *pen;
} scene;

static void choose_window(scene *s)
{
    const fano_outline *cell = &s->outline;
    s->period = cell->x[1] - cell->x[0];
    double height = cell->y[1] - cell->y[0];
    double margin = fmax(0, FLATTEST * s->period - height) / 2;
    s->periods = height / s->period * WIDTH > MOST_HEIGHT ? 3 : 1;
    if (s->periods == 3 && height / s->period * WIDTH < 1.8 * MOST_HEIGHT)
        s->periods = 2;
    s->x[0] = cell->x[0] - (s->periods == 3 ? s->period : 0);
    s->x[1] = s->x[0] + s->periods * s->period;
    s->y[0] = cell->y[0] - margin;
    s->y[1] = cell->y[1] + margin;
    double pixels = WIDTH * (s->y[1] - s->y[0]) / (s->x[1] - s->x[0]);
    s->to_scale = pixels <= MOST_HEIGHT;
    s->height = (int)lround(fmin(pixels, MOST_HEIGHT));
    double half[] = {(s->x[1] - s->x[0]) / WIDTH / 2, (s->y[1] - s->y[0]) / s->height / 2};
    s->grid = (fano_grid){.x = {s->x[0] + half[0], s->x[0] + s->period - half[0]},
                          .y = {s->y[0] + half[1], s->y[1] - half[1]},
                          .columns = (size_t)(WIDTH / s->periods),
                          .rows = (size_t)s->height};
}

static size_t sample_at(const scene *s, size_t x, size_t y)
{
    return (s->grid.rows - 1 - y) * s->grid.columns + x % s->grid.columns;
}

/* The factor of the period in which a column of pixels lies. */
static double complex bloch_factor(const scene *s, size_t x)
{
    size_t copy = x / s->grid.columns;
    return cexp(I * fano_mode_kappa(s->mode->view->entry, s->mode->resonance) * s->period *
                (double)copy);
}

static bool mostly_imaginary(const scene *s)
{
    double sums[2] = {0, 0};
    for (size_t x = 0; x < WIDTH; x++) {
        double complex bloch = bloch_factor(s, x);
        for (size_t y = 0; y < s->grid.rows; y++) {
            double complex u = bloch * s->grid.values[sample_at(s, x, y)];
            sums[0] += creal(u) * creal(u);
            sums[1] += cimag(u) * cimag(u);
        }
    }
    return sums[1] > 3 * sums[0];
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

static void paint_field(const scene *s, int left, bool magnitude)
{
    cairo_surface_t *surface = cairo.get_target(s->pen);
    cairo.surface_flush(surface);
    unsigned char *pixels = cairo.image_surface_get_data(surface);
    size_t stride = (size_t)cairo.image_surface_get_stride(surface);
    for (size_t x = 0; pixels && x < WIDTH; x++) {
        double complex bloch = bloch_factor(s, x) * (s->imaginary ? -I : 1);
        for (size_t y = 0; y < s->grid.rows; y++) {
            size_t i = sample_at(s, x, y);
            double complex u = bloch * s->grid.values[i];
            uint32_t colour = magnitude ? fano_colour(FANO_INFERNO, cabs(u))
                                        : fano_colour(FANO_BLUE_RED, (creal(u) + 1) / 2);
            colour = s->grid.materials[i] < 0 ? CONDUCTOR : colour;
            memcpy(pixels + (TOP + y) * stride + 4 * (left + x), &colour, sizeof colour);
        }
    }
    cairo.surface_mark_dirty(surface);
}

static double pixel_x(const scene *s, double x)
{
    return WIDTH * (x - s->x[0]) / (s->x[1] - s->x[0]);
}

static double pixel_y(const scene *s, double y)
{
    return s->height * (s->y[1] - y) / (s->y[1] - s->y[0]);
}

/* From here on the origin is the panel's top left corner. */
static void draw_outline(const scene *s, bool light)
{
    cairo.save(s->pen);
    cairo.rectangle(s->pen, 0, 0, WIDTH, s->height);
    cairo.clip(s->pen);
    for (int copy = 0; copy < s->periods; copy++) {
        double shift = s->x[0] - s->outline.x[0] + copy * s->period;
        for (size_t i = 0; i < s->outline.segment_count; i++) {
            const double *ends = s->outline.segments[i];
            cairo.move_to(s->pen, pixel_x(s, ends[0] + shift), pixel_y(s, ends[1]));
            cairo.line_to(s->pen, pixel_x(s, ends[2] + shift), pixel_y(s, ends[3]));
        }
    }
    cairo.set_source_rgba(s->pen, light, light, light, 0.75);
    cairo.stroke(s->pen);
    cairo.restore(s->pen);
}

/* The top left corner of the first box that lies wholly in one material: in reading order, but from
 * the bottom for a substrate, so that its surface stays in view. */
static bool find_room(const scene *s, int material, size_t width, size_t height, size_t corner[2])
{
    size_t depth[WIDTH] = {0}; /* by column: the pixels of that material up to this row */
    size_t rows = s->grid.rows;
    bool upwards = s->grid.materials[sample_at(s, 0, rows - 1)] == material &&
                   s->grid.materials[sample_at(s, 0, 0)] != material;
    for (size_t row = 0; row < rows; row++) {
        size_t y = upwards ? rows - 1 - row : row;
        size_t run = 0;
        for (size_t x = 0; x < WIDTH; x++) {
            depth[x] = s->grid.materials[sample_at(s, x, y)] == material ? depth[x] + 1 : 0;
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
    const json_t *names = json_object_get(s->mode->view->legend, "materials");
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
    const char *unit = fano_text_at(s->mode->view->legend, "length_unit");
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

static void draw_bar(const scene *s, bool magnitude)
{
    cairo_t *pen = s->pen;
    double left = WIDTH + 16;
    double low = magnitude ? 0 : -1;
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
    fano_ticks_between(&ticks, low, 1, 5);
    for (size_t i = 0; i < ticks.count; i++) {
        double y = (s->height + 1) * (1 - ticks.values[i]) / (1 - low) - 0.5;
        put_line(pen, left + BAR, y, 5, 0);
        put_text(pen, left + BAR + 9, y + 5, 15, 0, ticks.labels[i]);
    }
}

static void draw_panel(const scene *s, int left, bool magnitude)
{
    char title[64];
    const char *part = s->imaginary ? "Im " : "Re ";
    snprintf(title, sizeof title, magnitude ? "%s%s|%s" : "%s%s%s", magnitude ? "|" : part,
             fano_text_at(s->mode->view->legend, "field"), s->to_scale ? "" : "  (not to scale)");
    paint_field(s, left, magnitude);
    cairo.save(s->pen);
    cairo.translate(s->pen, left, TOP);
    draw_outline(s, magnitude);
    if (!magnitude)
        draw_names(s);
    draw_axes(s);
    draw_bar(s, magnitude);
    put_text(s->pen, WIDTH / 2.0, -12, 18, 0.5, title);
    cairo.restore(s->pen);
}

static void describe(const fano_mode_view *mode, FILE *text)
{
    const fano_view *view = mode->view;
    const char *unit = fano_text_at(view->legend, "length_unit");
    double complex k = fano_complex_at(mode->resonance, "k");
    double q = fano_number_at(mode->resonance, "q");
    if (strcmp(unit, "none") != 0)
        fprintf(text, "\u03bb = %.6g %s", fano_number_at(mode->resonance, "wavelength"), unit);
    else if (isnan(q))
        fprintf(text, "Re k = %.6g", creal(k));
    else
        fprintf(text, "k = %.6g %s %.3gi", creal(k), cimag(k) > 0 ? "+" : "\u2212", fabs(cimag(k)));
    if (isnan(q))
        fprintf(text, ",  Q > %.2g", fano_number_at(mode->resonance, "q_lower_bound"));
    else
        fprintf(text, q >= 1000 && q < 1e5 ? ",  Q = %.0f" : ",  Q = %.4g", q);
    if (json_object_get(view->entry, "angle"))
        fprintf(text, ",  at %.4g\u00b0", fano_number_at(view->entry, "angle"));
    else
        fprintf(text, ",  \u03bad/\u03c0 = %.4g",
                fano_number_at(view->entry, "kappa") * fano_number_at(view->legend, "period") /
                    M_PI);
    fprintf(text, ",  %s, %s", fano_text_at(mode->resonance, "kind"),
            fano_text_at(mode->resonance, "character"));
    const char *pointer = fano_text_at(view->legend, "sweep");
    if (!*pointer)
        return;
    char words[FANO_WORDS_LENGTH];
    unit = fano_pointer_words(words, pointer, unit);
    fprintf(text, ",  %s = %.6g %s", words, fano_number_at(view->entry, "parameter"), unit);
}

static void draw_heading(const scene *s)
{
    const fano_mode_view *mode = s->mode;
    char name[256];
    char line[320] = "";
    FILE *text = fmemopen(line, sizeof line - 1, "w");
    if (text) {
        describe(mode, text);
        fclose(text);
    }
    put_text(s->pen, 28, 68, 17, 0, line);
    fano_short_text(name, sizeof name, 60, fano_text_at(mode->view->legend, "name"));
    snprintf(line, sizeof line, "%s%soint %zu, mode %zu", name, *name ? ": p" : "P",
             mode->view->point, mode->index);
    cairo.select_font_face(s->pen, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_BOLD);
    put_text(s->pen, 28, 40, 22, 0, line);
}

static cairo_status_t put_bytes(void *stream, const unsigned char *data, unsigned size)
{
    fwrite(data, 1, size, stream);
    return CAIRO_STATUS_SUCCESS;
}

static cairo_status_t draw(scene *s, FILE *stream)
{
    cairo_surface_t *surface =
        cairo.image_surface_create(CAIRO_FORMAT_RGB24, 2 * PANEL + 12, TOP + s->height + BOTTOM);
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
    draw_panel(s, LEFT, false);
    draw_panel(s, PANEL + LEFT, true);
    draw_heading(s);
    cairo_status_t status = cairo.status(s->pen);
    if (status == CAIRO_STATUS_SUCCESS)
        status = cairo.surface_write_to_png_stream(surface, put_bytes, stream);
    cairo.destroy(s->pen);
    cairo.surface_destroy(surface);
    return status;
}

fano_status fano_write_png(const fano_mode_view *mode, FILE *stream, fano_error *error)
{
    fano_status status = FANO_OK;
    scene s = {.mode = mode};
    FANO_TRY(fano_cairo_load(&cairo, error));
    FANO_TRY(fano_field_outline(mode->view->fields, mode->field, &s.outline, error));
    choose_window(&s);
    FANO_TRY(fano_grid_sample(mode, &s.grid, error));
    s.imaginary = mostly_imaginary(&s);
    cairo_status_t drawn = draw(&s, stream);
    if (drawn != CAIRO_STATUS_SUCCESS)
        status = FANO_FAIL(error, FANO_IO, "", "cannot draw the picture: %s",
                           cairo.status_to_string(drawn));
done:
    fano_outline_free(&s.outline);
    free(s.grid.values);
    free(s.grid.materials);
    return status;
}
