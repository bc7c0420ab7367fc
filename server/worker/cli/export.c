/* `fano export`: the matrices in Matrix Market files, and their weights in problem.json. */
#include "worker/cli/export.h"

#include "base/check.h"
#include "common/file.h"
#include "grating/bloch.h"
#include "solve/export.h"
#include "worker/cli/input.h"
#include "worker/job/entry.h"
#include "worker/job/failure.h"
#include "worker/job/work.h"

static const char *const TERM_NAMES[FANO_TERMS_PER_MATERIAL] = {"K", "S", "M"};

typedef struct exporter {
    const char *folder;
    json_t *description;
    json_t *windows; /* borrowed from it */
} exporter;

/* Write one matrix, and put its file's name in `into`. */
static fano_status write_matrix(const exporter *e, const fano_exported *exported, size_t term,
                                json_t *into, const char *key, fano_error *error)
{
    fano_status status = FANO_OK;
    fano_matrix_entries entries;
    fano_file file = {0};
    char name[96];
    char path[PATH_MAX];
    size_t window = json_array_size(e->windows) - 1;
    if (term < exported->op->terms)
        (void)snprintf(name, sizeof name, "w%zu-%s%zu.mtx", window, key,
                       fano_term_at(&exported->system->terms, term).material);
    else
        (void)snprintf(name, sizeof name, "w%zu-%s.mtx", window, key);
    FANO_NEED(fano_export_entries(exported, term, &entries) == FANO_OK);
    fano_path(path, "%s/%s", e->folder, name);
    FANO_TRY(fano_file_begin(&file, path, 0666, error));
    fprintf(file.stream, "%%%%MatrixMarket matrix coordinate complex general\n%zu %zu %zu\n",
            entries.rows, entries.columns, entries.count);
    for (size_t i = 0; i < entries.count; i++) {
        const fano_matrix_entry *entry = &entries.items[i];
        fprintf(file.stream, "%d %d %.17g %.17g\n", entry->row + 1, entry->column + 1,
                creal(entry->value), cimag(entry->value));
    }
    FANO_TRY(fano_file_commit(&file, FANO_VOLATILE, error));
    FANO_NEED(json_object_set_new(into, key, json_string(name)) == 0);
done:
    fano_file_abandon(&file);
    free(entries.items);
    return status;
}

static json_t *describe_material(const fano_material *material)
{
    json_t *oscillators = json_array();
    for (size_t i = 0; i < material->oscillator_count; i++) {
        const fano_oscillator *o = &material->oscillators[i];
        if (json_array_append_new(oscillators, json_pack("{sfsfsfsf}", "strength", o->strength,
                                                         "frequency2", o->frequency2, "damping",
                                                         o->damping, "skew", o->skew))) {
            json_decref(oscillators);
            return NULL;
        }
    }
    return json_pack("{ss?s{sfsf}so}", "name", material->name, "eps_inf", "re",
                     creal(material->eps_inf), "im", cimag(material->eps_inf), "oscillators",
                     oscillators);
}

/* What all windows share. */
static bool describe(exporter *e, const fano_grating *g, size_t row_count)
{
    json_t *materials = json_array();
    json_t *ports = json_array();
    int failed = 0;
    for (size_t m = 0; m < g->material_count; m++)
        failed |= json_array_append_new(materials, describe_material(&g->materials[m]));
    for (size_t p = 0; p < row_count; p++)
        failed |= json_array_append_new(
            ports, json_pack("{sIsi}", "material", (json_int_t)g->outside[fano_order_side(g, p)],
                             "order", fano_order_number(g, p)));
    e->description =
        json_pack("{sisfsssis{ssssssssssss}sosos[]}", "format", 1, "period", g->period,
                  "polarization", g->equation->name, "order", g->settings.order, "functions", "G",
                  "sum over materials of a (K + kappa S + kappa^2 M) - k^2 b M, "
                  "minus the sum over ports of i zeta a c^H c, with c the port's row of C",
                  "a", g->equation->a_formula, "b", g->equation->b_formula, "eps",
                  "eps_inf + sum of (strength - i skew k) / (frequency2 - k^2 - i damping k)",
                  "zeta", "sqrt(eps k^2 - (kappa + 2 pi order)^2), with -pi/4 < arg zeta <= 3 pi/4",
                  "units", "k and kappa are multiplied by the period, and -pi < kappa <= pi",
                  "materials", materials, "ports", ports, "windows");
    e->windows = json_object_get(e->description, "windows");
    return e->description && !failed;
}

/* A job without sheets has none of these members. */
static bool describe_sheets(const exporter *e, const fano_grating *g)
{
    if (g->sheets.count == 0)
        return true;
    json_t *sheets = json_array(), *functions = json_object_get(e->description, "functions");
    int failed = 0;
    for (const fano_material *m = g->sheets.materials; m < g->sheets.materials + g->sheets.count;
         m++) {
        json_t *own = describe_material(m);
        failed |= json_object_set_new(own, "thickness", json_real(m->thickness));
        failed |= json_object_set_new(own, "conductivity", fano_complex_json(m->conductivity));
        failed |= json_array_append_new(sheets, own);
    }
    failed |= json_object_set_new(e->description, "sheets", sheets);
    failed |= json_object_set_new(
        functions, "sheets",
        json_sprintf("G also has the sum over sheets of B times %s", g->equation->sheet_formula));
    failed |= json_object_set_new(functions, "chi",
                                  json_string("(eps - 1) thickness + i conductivity / k"));
    return !failed;
}

static fano_status write_sheets(const exporter *e, const fano_grating *g,
                                const fano_exported *exported, json_t *window, fano_error *error)
{
    fano_status status = FANO_OK;
    FANO_NEED(g->sheets.count == 0 || json_object_set_new(window, "sheets", json_array()) == 0);
    for (size_t i = 0; i < g->sheets.count; i++) {
        json_t *files = json_object();
        FANO_NEED(json_array_append_new(json_object_get(window, "sheets"), files) == 0);
        FANO_TRY(
            write_matrix(e, exported, fano_first_sheet_term(&g->terms) + i, files, "B", error));
    }
done:
    return status;
}

static fano_status write_window(void *user, const fano_grating *grating, const fano_window *window,
                                const fano_exported *exported, fano_error *error)
{
    fano_status status = FANO_OK;
    exporter *e = user;
    FANO_NEED(e->description ||
              (describe(e, grating, exported->op->low_rank) && describe_sheets(e, grating)));
    json_t *own = json_pack("{s[ff]sIs[]}", "re", window->area.box.re[0], window->area.box.re[1],
                            "unknowns", (json_int_t)exported->op->size, "materials");
    FANO_NEED(json_array_append_new(e->windows, own) == 0);
    for (size_t m = 0; m < grating->material_count; m++) {
        json_t *files = json_object();
        FANO_NEED(json_array_append_new(json_object_get(own, "materials"), files) == 0);
        for (size_t t = 0; t < FANO_TERMS_PER_MATERIAL; t++)
            FANO_TRY(write_matrix(e, exported, FANO_TERMS_PER_MATERIAL * m + t, files,
                                  TERM_NAMES[t], error));
    }
    FANO_TRY(write_sheets(e, grating, exported, own, error));
    FANO_TRY(write_matrix(e, exported, exported->op->terms, own, "C", error));
done:
    return status;
}

static fano_status write_all(const fano_problem *problem, const char *folder, fano_error *error)
{
    fano_status status = FANO_OK;
    exporter e = {.folder = folder};
    fano_file file = {0};
    char path[PATH_MAX];
    if (problem->kappa_count == 0)
        return FANO_FAIL(error, FANO_INVALID, "/task",
                         "export needs a region to mesh for, which only the task `resonances` has");
    FANO_TRY(fano_folder_make(folder, FANO_VOLATILE, error));
    FANO_TRY(fano_export_windows(problem, write_window, &e, error));
    if (!e.description)
        return FANO_FAIL(error, FANO_INVALID, "/region", "the region has no part with Re k > 0");
    fano_path(path, "%s/problem.json", folder);
    FANO_TRY(fano_file_begin(&file, path, 0666, error));
    FANO_NEED(json_dumpf(e.description, file.stream, JSON_INDENT(1)) == 0 || ferror(file.stream));
    FANO_TRY(fano_file_commit(&file, FANO_VOLATILE, error));
    puts(path);
done:
    fano_file_abandon(&file);
    json_decref(e.description);
    return status;
}

fano_exit fano_command_export(const fano_arguments *arguments)
{
    const char *path = arguments->operands[0];
    json_t *problem = NULL;
    fano_work work = {0};
    fano_error error;
    bool done = fano_work_start(&work, fano_read_spec(path, &problem), &problem);
    if (done && write_all(&work.first->problem, arguments->out ? arguments->out : "matrices",
                          &error) != FANO_OK) {
        problem = fano_failure_of(&error);
        done = false;
    }
    fano_work_end(&work);
    return done ? FANO_EXIT_DONE : fano_failure_report(problem, fano_input_name(path), false);
}
