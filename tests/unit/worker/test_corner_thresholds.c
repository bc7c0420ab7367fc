/* A point's corner thresholds in the JSON, the table and the plot. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "worker/job/entry.h"
#include "worker/plot/plot.h"
#include "worker/report/listing.h"

static const char SPEC[] = "{\"length_unit\": \"um\", \"region\": {\"wavelength\": [0.5, 0.7]},"
                           "\"geometry\": {\"period\": 0.4, \"below\": \"Au\"}}";

/* The table, and then the plot. */
static char *shown(const fano_work *work, json_t *entry)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    fano_listing listing;
    fano_listing_begin(&listing, stream, work);
    fano_listing_rows(&listing, 0, entry);
    fano_plot *plot = fano_plot_new(work);
    assert_true(plot && fano_plot_add(plot, 0, entry) && fano_plot_write(plot, stream));
    fano_plot_free(plot);
    fclose(stream);
    return text;
}

static void they_are_named_listed_and_drawn(void **state)
{
    (void)state;
    json_t *problem = NULL;
    fano_work work = {0};
    assert_true(fano_work_start(&work, fano_spec_parse(SPEC, strlen(SPEC), &problem), &problem));
    const fano_structure *structure = &work.first->problem.structure;
    fano_corner_threshold end = {11 - 0.25 * I, 2, {structure->below, structure->above}};
    fano_point point = {.complete = true, .corner_thresholds = &end, .corner_threshold_count = 1};
    json_t *entry = fano_point_json(work.info, work.first, 0, &point);
    json_t *wanted =
        json_pack("[{s{sf sf} s[ss]}]", "k", "re", 11.0, "im", -0.25, "materials", "Au", "vacuum");
    assert_true(json_equal(json_object_get(entry, "corner_thresholds"), wanted));
    char *text = shown(&work, entry);
    assert_non_null(strstr(text, "corner threshold: k = 11-0.25i (Au, vacuum)\n"));
    assert_non_null(strstr(text, "s cut<"));
    free(text);

    json_object_del(entry, "corner_thresholds"); /* as version 0.1.0 stored it */
    text = shown(&work, entry);
    assert_null(strstr(text, "corner"));
    free(text);
    json_decref(wanted);
    json_decref(entry);
    fano_work_end(&work);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(they_are_named_listed_and_drawn)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
