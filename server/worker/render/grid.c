/* A mode's field on a uniform grid, and modes/M.json, which holds one period of it. */
#include "worker/render/grid.h"

#include <math.h>

#include "base/error.h"
#include "base/memory.h"

/* Odd counts put a sample on the middle of a symmetric cell. */
enum { COLUMNS = 161, FEWEST_ROWS = 61, MOST_ROWS = 201 };

static double between(const double ends[2], size_t i, size_t count)
{
    return ends[0] + (ends[1] - ends[0]) * (double)i / (double)(count - 1);
}

fano_status fano_grid_sample(const fano_mode_view *mode, fano_grid *grid, fano_error *error)
{
    fano_status status = FANO_OK;
    size_t count = grid->columns * grid->rows;
    double(*points)[2] = NULL;
    FANO_NEED(FANO_NEW(points, count) && FANO_NEW(grid->values, count) &&
              FANO_NEW(grid->materials, count));
    for (size_t i = 0; i < count; i++) {
        points[i][0] = between(grid->x, i % grid->columns, grid->columns);
        points[i][1] = between(grid->y, i / grid->columns, grid->rows);
    }
    status =
        fano_field_sample(mode->view->fields, mode->field, mode->phase, (const double(*)[2])points,
                          count, grid->values, grid->materials, error);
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

typedef enum quantity { REAL, IMAGINARY, MATERIAL } quantity;

static void put_rows(FILE *stream, const char *name, const fano_grid *grid, quantity what)
{
    fprintf(stream, ",\n\"%s\":", name);
    for (size_t i = 0; i < grid->columns * grid->rows; i++) {
        double value = what == REAL ? creal(grid->values[i]) : cimag(grid->values[i]);
        fputs(i == 0 ? "[[" : i % grid->columns ? "," : "],\n[", stream);
        if (what == MATERIAL)
            fprintf(stream, "%d", grid->materials[i]);
        else if (isfinite(value))
            fprintf(stream, "%.6g", round(value * 1e5) / 1e5 + 0.0);
        else
            fputs("null", stream);
    }
    fputs("]]", stream);
}

static bool put_head(const fano_mode_view *mode, FILE *stream)
{
    const fano_view *view = mode->view;
    json_t *head = json_pack(
        "{sI sI sO sO sO so}", "point", (json_int_t)view->point, "mode", (json_int_t)mode->index,
        "kappa", json_object_get(view->entry, "kappa"), "parameter",
        json_object_get(view->entry, "parameter"), "k", json_object_get(mode->resonance, "k"),
        "band", mode->band < 0 ? json_null() : json_integer(mode->band));
    static const char *const borrowed[] = {"field", "length_unit", "period", "materials"};
    bool ok = head != NULL;
    for (size_t i = 0; ok && i < sizeof borrowed / sizeof *borrowed; i++)
        ok = json_object_set(head, borrowed[i], json_object_get(view->legend, borrowed[i])) == 0;
    json_t *angle = json_object_get(view->entry, "angle");
    ok = ok && (!angle || json_object_set(head, "angle", angle) == 0);
    fputc('{', stream);
    ok = ok && (json_dumpf(head, stream, JSON_COMPACT | JSON_EMBED) == 0 || ferror(stream));
    json_decref(head);
    return ok;
}

fano_status fano_write_grid(const fano_mode_view *mode, FILE *stream, fano_error *error)
{
    fano_status status = FANO_OK;
    fano_outline outline = {0};
    fano_grid grid = {0};
    FANO_TRY(fano_field_outline(mode->view->fields, mode->field, &outline, error));
    double shape = (outline.y[1] - outline.y[0]) / (outline.x[1] - outline.x[0]);
    grid = (fano_grid){.x = {outline.x[0], outline.x[1]},
                       .y = {outline.y[0], outline.y[1]},
                       .columns = COLUMNS,
                       .rows = (size_t)fmin(fmax(shape * COLUMNS, FEWEST_ROWS), MOST_ROWS) | 1};
    FANO_TRY(fano_grid_sample(mode, &grid, error));
    FANO_NEED(put_head(mode, stream));
    fputs(",\n\"outline\":[", stream);
    for (size_t i = 0; i < outline.segment_count; i++) {
        const double *s = outline.segments[i];
        fprintf(stream, "%s[%.9g,%.9g,%.9g,%.9g]", i ? "," : "", s[0], s[1], s[2], s[3]);
    }
    fputc(']', stream);
    put_line(stream, "x", grid.x, grid.columns);
    put_line(stream, "y", grid.y, grid.rows);
    put_rows(stream, "re", &grid, REAL);
    put_rows(stream, "im", &grid, IMAGINARY);
    put_rows(stream, "material", &grid, MATERIAL);
    fputs("}\n", stream);
done:
    fano_outline_free(&outline);
    free(grid.values);
    free(grid.materials);
    return status;
}
