/* Opening and closing a job, and small facts about it that several outputs need. */
#include "worker/job/work.h"

#include "base/memory.h"
#include "common/json.h"

bool fano_work_start(fano_work *work, fano_spec *spec, json_t **problem)
{
    work->spec = spec;
    if (!spec || !fano_spec_fit(spec, problem))
        return false;
    work->info = fano_spec_describe(spec);
    work->first = fano_spec_variant(spec, 0);
    return work->first != NULL;
}

void fano_work_end(fano_work *work)
{
    fano_journal_close(work->journal);
    fano_variant_free(work->first);
    fano_spec_free(work->spec);
    *work = (fano_work){0};
}

size_t fano_work_row_length(const fano_work *work)
{
    return work->info->point_count / work->info->variant_count;
}

size_t fano_work_linked_length(const fano_work *work)
{
    return fano_work_row_length(work) / (work->info->conical_count + !work->info->conical_count);
}

json_t *fano_material_names(const fano_structure *structure)
{
    json_t *names = json_array();
    for (size_t m = 0; m < structure->material_count; m++) {
        if (json_array_append_new(names, fano_json_text(structure->materials[m].name)) != 0) {
            json_decref(names);
            return NULL;
        }
    }
    return names;
}

static int by_value(const void *left, const void *right, void *values)
{
    size_t i = *(const size_t *)left;
    size_t j = *(const size_t *)right;
    double a = ((const double *)values)[i];
    double b = ((const double *)values)[j];
    return a != b ? (a > b) - (a < b) : (i > j) - (i < j);
}

size_t *fano_ascending_order(const double *values, size_t count)
{
    size_t *order = NULL;
    if (!FANO_NEW(order, count))
        return NULL;
    for (size_t i = 0; i < count; i++)
        order[i] = i;
    if (values)
        qsort_r(order, count, sizeof *order, by_value, (void *)values);
    return order;
}
