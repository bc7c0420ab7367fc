#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "embed/embed.h"

static void check_bundle(const embedded_file *bundle, const char *folder)
{
    for (const embedded_file *entry = bundle; entry->name; entry++) {
        char path[256];
        snprintf(path, sizeof path, "%s/%s", folder, entry->name);
        if (strcmp(entry->name, "examples.json") == 0) /* made by the build; tests/web reads it */
            continue;
        FILE *file = fopen(path, "rb");
        assert_non_null(file);
        char *text = test_malloc(entry->size + 1);
        assert_int_equal(fread(text, 1, entry->size + 1, file), entry->size);
        assert_memory_equal(text, entry->data, entry->size);
        assert_int_equal(entry->data[entry->size], 0);
        assert_ptr_equal(embedded_find(bundle, entry->name), entry);
        test_free(text);
        fclose(file);
    }
    assert_null(embedded_find(bundle, "absent"));
}

static void bundles_equal_their_files(void **state)
{
    (void)state;
    check_bundle(embedded_migrations, "migrations");
    check_bundle(embedded_web, "server/web");
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(bundles_equal_their_files)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
