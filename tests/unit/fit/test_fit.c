/* Fits of known materials, judged off the real axis, where resonances are. k is in eV. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "fit/fit.h"
#include "model/passivity.h"
#include "model/presets.h"

enum { ROWS = 120 };

typedef struct table {
    double k[ROWS];
    double complex eps[ROWS];
} table;

static table sample(const fano_material *material)
{
    table t;
    for (int i = 0; i < ROWS; i++) {
        t.k[i] = 0.5 * pow(8, i / (ROWS - 1.0));
        t.eps[i] = fano_material_eps(material, t.k[i], NULL);
    }
    return t;
}

static fano_fit fit_passively(const table *t, fano_span span)
{
    fano_fit fit;
    assert_int_equal(
        fano_fit_table(&(fano_eps_samples){t->k, t->eps, ROWS}, span, true, &fit, NULL), FANO_OK);
    fano_material model = fano_fit_material(&fit);
    for (int i = -20000; i <= 20000; i++)
        assert_true(cimag(fano_material_eps(&model, pow(1.0004, i), NULL)) >= 0);
    return fit;
}

static double error_below_axis(const fano_fit *fit, const fano_material *truth, fano_span span)
{
    fano_material model = fano_fit_material(fit);
    double worst = 0;
    for (int i = 0; i <= 50; i++) {
        double complex k = span.low + (span.high - span.low) * i / 50 - I * span.depth;
        double complex eps = fano_material_eps(truth, k, NULL);
        worst = fmax(worst, cabs(fano_material_eps(&model, k, NULL) / eps - 1));
    }
    return worst;
}

static const fano_span NEAR_INFRARED = {1.1, 1.7, 0.08, 1.7};

static void gold_continues_below_the_axis(void **state)
{
    (void)state;
    fano_oscillator terms[FANO_PRESET_TERMS];
    fano_material gold = fano_preset_material(fano_presets[0].models[0], 1, terms);
    table t = sample(&gold);
    fano_fit fit = fit_passively(&t, NEAR_INFRARED);
    double complex pole;
    assert_true(error_below_axis(&fit, &gold, NEAR_INFRARED) < 2e-4);
    assert_false(fano_fit_pole_in_span(&fit, NEAR_INFRARED, &pole));
    assert_true(fit.count < gold.oscillator_count);
}

static void a_fit_has_no_more_terms_than_the_material(void **state)
{
    (void)state;
    const fano_oscillator terms[] = {
        {81, 0, 0.07, 0}, {0.3, 1.44, 0.05, 0}, {0.2, 2.25, 0.04, 0}, {0.5, 1.8, 0.06, 0}};
    for (size_t count = 0; count <= 4; count++) {
        fano_material truth = {.eps_inf = 4, .oscillators = terms, .oscillator_count = count};
        table t = sample(&truth);
        fano_fit fit = fit_passively(&t, NEAR_INFRARED);
        assert_int_equal(fit.count, count);
        assert_true(error_below_axis(&fit, &truth, NEAR_INFRARED) < 1e-5);
    }
}

/* The second term has gain below its frequency, which the first outweighs. */
static void an_absorption_edge_is_followed(void **state)
{
    (void)state;
    const fano_oscillator terms[] = {{75, 0, 0.1, 0}, {7, 6.6, 0.7, 2.4}};
    fano_material edge = {.eps_inf = 4, .oscillators = terms, .oscillator_count = 2};
    double where;
    assert_true(fano_material_gain(
        &(fano_material){.oscillators = terms + 1, .oscillator_count = 1}, &where));
    assert_false(fano_material_gain(&edge, &where));
    table t = sample(&edge);
    fano_span visible = {1.5, 3.1, 0.05, 3.1};
    fano_fit fit = fit_passively(&t, visible);
    assert_true(error_below_axis(&fit, &edge, visible) < 2e-3);
}

static void a_table_with_gain_still_gives_a_passive_model(void **state)
{
    (void)state;
    const fano_oscillator terms[] = {{10, 9, 0.3, 0}, {-0.05, 2, 0.2, 0}};
    table t = sample(&(fano_material){.eps_inf = 2, .oscillators = terms, .oscillator_count = 2});
    assert_true(fit_passively(&t, NEAR_INFRARED).loss_error > 0.9);
}

static void no_loss_is_made_up(void **state)
{
    (void)state;
    const fano_oscillator terms[] = {{110, 100, 0, 0}, {0.014, 0.016, 0, 0}};
    fano_material silica = {.eps_inf = 1, .oscillators = terms, .oscillator_count = 2};
    table t = sample(&silica);
    fano_fit fit = fit_passively(&t, NEAR_INFRARED);
    fano_material model = fano_fit_material(&fit);
    assert_true(cimag(fano_material_eps(&model, 1.3, NULL)) == 0);
    assert_true(error_below_axis(&fit, &silica, NEAR_INFRARED) < 1e-5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gold_continues_below_the_axis),
        cmocka_unit_test(a_fit_has_no_more_terms_than_the_material),
        cmocka_unit_test(an_absorption_edge_is_followed),
        cmocka_unit_test(a_table_with_gain_still_gives_a_passive_model),
        cmocka_unit_test(no_loss_is_made_up)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
