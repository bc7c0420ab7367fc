#include "worker/render/grid.h"

#include <math.h>

#include "base/error.h"
#include "base/memory.h"
#include "common/json.h"
#include "worker/job/entry.h"

/* Odd counts put a sample on the middle of a symmetric cell. */
enum { COLUMNS = 161, FEWEST_ROWS = 61, MOST_ROWS = 201 };

/* A wider or higher view has more samples, up to these. */
enum { MOST_STEPS_IN_X = 480, MOST_ROWS_IN_ALL = 401 };

static double between(const double ends[2], size_t i, size_t count)
{
    return ends[0] + (ends[1] - ends[0]) * (double)i / (double)(count - 1);
}

fano_status fano_grid_sample(const fano_subject *subject, fano_grid *grid, fano_error *error)
{
    fano_status status = FANO_OK;
    size_t count = grid->columns * grid->rows;
    double(*points)[2] = NULL;
    FANO_NEED(FANO_NEW(points, count) && FANO_NEW(grid->values, count));
    for (size_t i = 0; i < count; i++) {
        points[i][0] = between(grid->x, i % grid->columns, grid->columns);
        points[i][1] = between(grid->y, i / grid->columns, grid->rows);
    }
    status =
        fano_field_evaluate(&subject->ref, (const double(*)[2])points, count, grid->values, error);
done:
    free(points);
    return status;
}

static void put_line(FILE *stream, const char *name, const double ends[2], size_t count)
{
    fprintf(stream, ",\n\"%s\":", name);
    for (size_t i = 0; i < count; i++)
        fprintf(stream, "%c%.12g", i ? ',' : '[', between(ends, i, count));
    fputc(']', stream);
}

/* u, the components of E and of H, and the material. */
enum { U, E, H = E + 3, MATERIAL = H + 3 };

/* To five decimals. printf would take most of the file's time. */
static void put_sample(FILE *stream, double value)
{
    enum { DECIMALS = 5 };
    if (!(fabs(value) < 1e9)) {
        fprintf(stream, isfinite(value) ? "%.6g" : "null", value);
        return;
    }
    char text[24];
    char *const end = text + sizeof text;
    char *at = end;
    long long digits = llround(fabs(value) * 1e5);
    bool negative = value < 0 && digits > 0;
    for (int place = 0; place <= DECIMALS || digits > 0; place++, digits /= 10) {
        if (place == DECIMALS && at < end)
            *--at = '.';
        if (digits % 10 > 0 || at < end || place >= DECIMALS)
            *--at = (char)('0' + digits % 10);
    }
    if (negative)
        *--at = '-';
    fwrite(at, 1, (size_t)(end - at), stream);
}

static void put_rows(FILE *stream, const fano_grid *grid, int what, bool imaginary)
{
    for (size_t i = 0; i < grid->columns * grid->rows; i++) {
        const fano_field_value *at = &grid->values[i];
        fputs(i == 0 ? "[[" : i % grid->columns ? "," : "],\n[", stream);
        if (what == MATERIAL) {
            fprintf(stream, "%d", at->material);
            continue;
        }
        double complex z = what == U ? at->u : what < H ? at->e[what - E] : at->h[what - H];
        put_sample(stream, imaginary ? cimag(z) : creal(z));
    }
    fputs("]]", stream);
}

static void put_parts(FILE *stream, const fano_grid *grid, int what)
{
    fputs("\"re\":", stream);
    put_rows(stream, grid, what, false);
    fputs(",\n\"im\":", stream);
    put_rows(stream, grid, what, true);
}

static void put_vector(FILE *stream, const char *name, const fano_grid *grid, int first)
{
    fprintf(stream, ",\n\"%s\":[", name);
    for (int axis = 0; axis < 3; axis++) {
        fputs(axis ? ",\n{" : "{", stream);
        put_parts(stream, grid, first + axis);
        fputc('}', stream);
    }
    fputc(']', stream);
}

static json_t *head_of(const fano_subject *s)
{
    json_t *band = s->band < 0 ? json_null() : json_integer(s->band);
    if (fano_is_bloch_wave(s))
        return json_pack("{sI sI sO sf sf so so}", "point", (json_int_t)s->point, "mode",
                         (json_int_t)s->mode, "wavelength", json_object_get(s->entry, "wavelength"),
                         "kappa", creal(s->kappa), "kappa_im", cimag(s->kappa), "k",
                         fano_complex_json(s->ref.k), "band", band);
    if (s->resonance)
        return json_pack("{sI sI sO sO so}", "point", (json_int_t)s->point, "mode",
                         (json_int_t)s->mode, "kappa", json_object_get(s->entry, "kappa"), "k",
                         json_object_get(s->resonance, "k"), "band", band);
    json_decref(band);
    return json_pack("{sI sO ss sf so so}", "point", (json_int_t)s->point, "wavelength",
                     json_object_get(s->entry, "wavelength"), "from",
                     s->from_below ? "below" : "above", "kappa", creal(s->kappa), "k",
                     fano_complex_json(s->ref.k), "error", fano_json_real(s->error));
}

static bool put_head(const fano_subject *s, FILE *stream)
{
    static const char *const of_entry[] = {"parameter", "angle", "azimuth", "kappa_z"};
    static const char *const of_legend[] = {"field", "length_unit", "period", "materials"};
    json_t *head = head_of(s);
    bool ok = head != NULL;
    for (size_t i = 0; ok && i < sizeof of_entry / sizeof *of_entry; i++) {
        json_t *value = json_object_get(s->entry, of_entry[i]);
        ok = !value || json_object_set(head, of_entry[i], value) == 0;
    }
    for (size_t i = 0; ok && i < sizeof of_legend / sizeof *of_legend; i++)
        ok = json_object_set(head, of_legend[i], json_object_get(s->legend, of_legend[i])) == 0;
    ok = ok && json_object_set_new(head, "peak",
                                   json_pack("{sf s[ff] sf}", "value", s->peak.value, "point",
                                             s->peak.point[0], s->peak.point[1], "clearance",
                                             s->peak.clearance)) == 0;
    fputc('{', stream);
    ok = ok && (json_dumpf(head, stream, JSON_COMPACT | JSON_EMBED) == 0 || ferror(stream));
    json_decref(head);
    return ok;
}

static void put_outline(FILE *stream, const fano_outline *outline, const fano_grid *grid,
                        int periods)
{
    fputs(",\n\"outline\":[", stream);
    for (int copy = 0; copy < periods; copy++) {
        double shift = grid->x[0] - outline->x[0] + copy * (outline->x[1] - outline->x[0]);
        for (size_t i = 0; i < outline->segment_count; i++) {
            const double *s = outline->segments[i];
            fprintf(stream, "%s[%.9g,%.9g,%.9g,%.9g]", i || copy ? "," : "", s[0] + shift, s[1],
                    s[2] + shift, s[3]);
        }
    }
    fputc(']', stream);
}

static void put_sheets(FILE *stream, const fano_structure *structure, const fano_grid *grid,
                       int periods)
{
    const char *comma = "";
    fputs(",\n\"sheets\":[", stream);
    for (size_t i = 0; i < structure->sheet_count; i++) {
        for (int copy = 0; copy <= periods + 1; copy++) {
            double x[2], y = structure->sheets[i].y;
            fano_sheet_copy(structure, i, grid->x[0], copy, x);
            double from = fmax(x[0], grid->x[0]), to = fmin(x[1], grid->x[1]);
            if (to - from <= FANO_SAME_POINT * structure->period)
                continue;
            fprintf(stream, "%s[%.9g,%.9g,%.9g,%.9g]", comma, from, y, to, y);
            comma = ",";
        }
    }
    fputc(']', stream);
}

static fano_grid lay_out(const fano_subject *subject, int periods)
{
    const double *x = subject->outline.x, *cell = subject->outline.y;
    const double *y =
        fano_subject_heights(subject, subject->resonance ? FANO_HEIGHT_CELL : FANO_HEIGHT_TAILS);
    double period = x[1] - x[0];
    int left = fano_periods_to_the_left(periods);
    double steps = fmin(COLUMNS - 1, 2 * floor(MOST_STEPS_IN_X / 2.0 / periods));
    double most = y == cell ? MOST_ROWS : MOST_ROWS_IN_ALL;
    double rows = fmin(fmax((y[1] - y[0]) / period * COLUMNS, FEWEST_ROWS), most);
    return (fano_grid){.x = {x[0] - left * period, x[1] + (periods - 1 - left) * period},
                       .y = {y[0], y[1]},
                       .columns = (size_t)(steps * periods) + 1,
                       .rows = (size_t)rows | 1};
}

fano_status fano_write_grid(const fano_subject *subject, FILE *stream, fano_error *error)
{
    fano_status status = FANO_OK;
    int periods = subject->framing.periods ? subject->framing.periods : 1;
    fano_grid grid = lay_out(subject, periods);
    FANO_TRY(fano_grid_sample(subject, &grid, error));
    FANO_NEED(put_head(subject, stream));
    put_outline(stream, &subject->outline, &grid, periods);
    put_sheets(stream, subject->ref.structure, &grid, periods);
    put_line(stream, "x", grid.x, grid.columns);
    put_line(stream, "y", grid.y, grid.rows);
    fputs(",\n", stream);
    put_parts(stream, &grid, U);
    fputs(",\n\"material\":", stream);
    put_rows(stream, &grid, MATERIAL, false);
    put_vector(stream, "E", &grid, E);
    put_vector(stream, "H", &grid, H);
    fputs("}\n", stream);
done:
    free(grid.values);
    return status;
}
