/* Any bytes are a spec or a problem, and a resolved spec is valid and resolves to itself. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "common/json.h"
#include "model/check.h"
#include "spec/from_yaml.h"
#include "spec/materials.h"
#include "spec/spec.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool holds)
{
    if (!holds)
        abort();
}

static fano_status check_for_task(const fano_variant *v, fano_spec_task task)
{
    if (task == FANO_TASK_SPECTRUM)
        return fano_spectrum_check(&v->problem, v->wavelengths, v->wavelength_count, v->angles,
                                   v->angle_count, NULL);
    if (task == FANO_TASK_PROPAGATION)
        return fano_propagation_check(&v->problem, &v->propagation, NULL);
    return fano_problem_check(&v->problem, NULL);
}

/* What the reader accepts, the solver's own checks accept. */
static void check_last_variant(const fano_spec *spec)
{
    const fano_spec_info *info = fano_spec_describe(spec);
    fano_variant *v = fano_spec_variant(spec, info->variant_count - 1);
    require(v != NULL);
    require(check_for_task(v, info->task) == FANO_OK);
    fano_variant_free(v);
}

static void check_fixed_point(const fano_spec *spec)
{
    json_t *reply = fano_spec_validation(spec), *problem = NULL;
    char *text = fano_json_dump(json_object_get(reply, "spec"), JSON_SORT_KEYS);
    require(text != NULL);
    fano_spec *again = fano_spec_parse(text, strlen(text), &problem);
    require(again != NULL);
    json_t *resolved = fano_spec_resolved(again);
    require(json_equal(resolved, json_object_get(reply, "spec")));
    json_decref(resolved);
    fano_spec_free(again);
    free(text);
    json_decref(reply);
}

/* YAML gives a problem, or JSON that can be parsed. */
static void check_as_yaml(const uint8_t *data, size_t size)
{
    char *bytes = malloc(size + 1);
    require(bytes != NULL);
    memcpy(bytes, data, size);
    json_t *problem = NULL;
    if (fano_yaml_to_json("spec.yaml", &bytes, &size, &problem)) {
        fano_spec_free(fano_spec_parse(bytes, size, &problem));
        require(json_integer_value(json_object_get(problem, "status")) != 400);
    } else {
        require(problem != NULL);
    }
    json_decref(problem);
    free(bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_as_yaml(data, size);
    json_t *problem = NULL;
    fano_spec *spec = fano_spec_parse(data, size, &problem);
    require(!spec != !problem);
    json_decref(problem);
    if (spec)
        check_fixed_point(spec);
    if (spec && !fano_spec_describe(spec)->has_tables)
        check_last_variant(spec);
    fano_spec_free(spec);

    bool needs_fit;
    json_t *reply = fano_materials_evaluate(data, size, NULL, &needs_fit, &problem);
    require((reply != NULL) + (problem != NULL) + needs_fit == 1);
    json_decref(reply);
    json_decref(problem);
    return 0;
}
