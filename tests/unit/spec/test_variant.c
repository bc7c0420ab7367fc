/* What the solver is handed for a spec. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "spec/spec.h"

/* The JSON is written with single quotes. */
static fano_variant *variant_of(const char *members, size_t index)
{
    char text[1024];
    int length = snprintf(text, sizeof text, "{'length_unit': 'um', %s}", members);
    for (char *quote = text; (quote = strchr(quote, '\''));)
        *quote = '"';
    json_t *problem = NULL;
    fano_spec *spec = fano_spec_parse(text, (size_t)length, &problem);
    if (!spec)
        fail_msg("%s", json_string_value(json_object_get(problem, "detail")));
    assert_true(fano_spec_fit(spec, &problem));
    fano_variant *variant = fano_spec_variant(spec, index);
    fano_spec_free(spec);
    assert_non_null(variant);
    return variant;
}

static bool is_near(double complex value, double complex wanted)
{
    return cabs(value - wanted) <= 1e-9 * cabs(wanted);
}

#define assert_near(value, wanted) assert_true(is_near(value, wanted))

#define FILM                                                                                       \
    "'geometry': {'period': 0.5, 'layers': {'material': 'Au', 'thickness': 0.1, 'slits': "         \
    "{'width': 0.1}}}, "
#define REGION "'region': {'wavelength': [1, 2]}, "

static void every_frequency_unit_is_the_same_k(void **state)
{
    (void)state;
    static const char *const one_micrometre[] = {"'center': 6.28318530718",
                                                 "'unit': 'd/lambda', 'center': 0.5",
                                                 "'unit': 'rad/s', 'center': 1.883651567309e15",
                                                 "'unit': 'THz', 'center': 299.792458",
                                                 "'unit': 'eV', 'center': 1.239841984332",
                                                 "'unit': '1/cm', 'center': 10000"};
    for (size_t i = 0; i < sizeof one_micrometre / sizeof *one_micrometre; i++) {
        char members[256];
        snprintf(members, sizeof members, FILM "'region': {%s, 'radius': 0.1}", one_micrometre[i]);
        fano_variant *v = variant_of(members, 0);
        assert_near(v->problem.region.center, 2 * M_PI);
        fano_variant_free(v);
    }
}

static void what_depends_on_a_swept_period_follows_it(void **state)
{
    (void)state;
    fano_variant *v = variant_of(
        FILM REGION "'kappa': {'unit': '2pi/d', 'from': 0.5, 'to': 0, 'points': 3}, "
                    "'sweep': {'pointer': '/geometry/period', 'from': 0.4, 'to': 0.8, 'points': 5}",
        3);
    assert_near(v->parameter, 0.7);
    assert_near(v->problem.structure.layers[0].slits[0].center, 0.35);
    assert_near(v->problem.kappas[1], M_PI / 2 / 0.7);
    assert_true(v->problem.kappas[2] == 0);
    assert_near(v->problem.region.re[0], M_PI);
    fano_variant_free(v);
}

static void a_default_may_be_swept(void **state)
{
    (void)state;
    fano_variant *v =
        variant_of(FILM REGION "'sweep': {'pointer': '/geometry/layers/slits/corner_radius', "
                               "'values': [0, 0.01]}",
                   1);
    assert_near(v->problem.structure.layers[0].slits[0].corner_radius, 0.01);
    fano_variant_free(v);
}

static void own_names_come_first_and_slits_hold_the_cover(void **state)
{
    (void)state;
    fano_variant *v =
        variant_of(FILM REGION "'materials': {'Au': {'model': 'constant', 'n': 0.2, 'k': 5}, "
                               "'vacuum': {'model': 'table', 'rows': [[1, 1.3], [2, 1.3]]}}",
                   0);
    const fano_structure *s = &v->problem.structure;
    assert_near(s->materials[s->layers[0].material].eps_inf, -24.96 + 2 * I);
    assert_near(s->materials[s->layers[0].slits[0].material].eps_inf, 1.69);
    fano_variant_free(v);
}

static void shapes_become_polygons_and_ellipses(void **state)
{
    (void)state;
    fano_variant *v = variant_of(
        REGION "'geometry': {'period': 1, 'shapes': ["
               "{'type': 'rectangle', 'material': 'pec', 'center': [1, 2], 'size': [0.4, 0.2]},"
               "{'type': 'ellipse', 'material': 'pec', 'center': [0, 0], 'semi_axes': [0.2, 0.1], "
               "'angle': 30},"
               "{'type': 'polygon', 'material': 'pec', 'vertices': [[0, 0], [0.5, 0], [0.5, 0], "
               "[0, 1], [1e-16, 0]]}]}",
        0);
    const fano_shape *shapes = v->problem.structure.shapes;
    assert_near(shapes[0].vertices[2][0] + I * shapes[0].vertices[2][1], 1.2 + 2.1 * I);
    assert_near(shapes[1].angle, M_PI / 6);
    assert_int_equal(shapes[2].vertex_count, 3);
    fano_variant_free(v);
}

static void a_setting_of_zero_is_not_its_default(void **state)
{
    (void)state;
    fano_variant *v = variant_of(
        FILM REGION "'solver': {'corner_layers': 0, 'disks': [10, 8], 'operator': 'full'}", 0);
    const fano_settings *s = &v->problem.settings;
    assert_true(s->has_corner_layers && s->corner_layers == 0 && !s->has_dtn_orders);
    assert_true(s->disks[0] == 10 && s->disks[1] == 8 && s->operator_kind == FANO_FULL);
    fano_variant_free(v);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_frequency_unit_is_the_same_k),
        cmocka_unit_test(what_depends_on_a_swept_period_follows_it),
        cmocka_unit_test(a_default_may_be_swept),
        cmocka_unit_test(own_names_come_first_and_slits_hold_the_cover),
        cmocka_unit_test(shapes_become_polygons_and_ellipses),
        cmocka_unit_test(a_setting_of_zero_is_not_its_default)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
