/* Seeded random structures. FANO_MESH_SEEDS sets how many of each style are tried, and a tenth as
 * many are mirrored. A third as many get profiles. */
#include <stdlib.h>

#include "fixture.h"
#include "symmetry.h"

static uint64_t seed_count(void)
{
    const char *text = getenv("FANO_MESH_SEEDS");
    return text ? strtoull(text, NULL, 10) : 60;
}

static void mesh_style(scene_style style, bool mirrored, bool profiles)
{
    for (uint64_t seed = 0; seed < seed_count() / (mirrored ? 10 : 1) / (profiles ? 3 : 1);
         seed++) {
        fano_error error;
        scene_random(&s, style, seed);
        if (profiles)
            scene_random_profiles(&s, style, seed);
        s.request.needs_mirror = mirrored ? gold_needs_mirror : NULL;
        fano_mesh_free(mesh);
        if (fano_mesh_build(&s.structure, &s.request, &mesh, &error) != FANO_OK)
            fail_msg("seed %d: %s", (int)seed, error.message);
        double misplaced = mesh_misplaced_area(mesh, &s), angle = mesh_largest_angle(mesh);
        double quality = mesh_least_quality(mesh);
        if (!fano_mesh_is_valid(mesh) || misplaced > 1e-6 || angle > 2.8 || quality < 0.1 ||
            mesh->triangle_count > 10000)
            fail_msg("seed %d: %zu triangles, misplaced area %g, angle %g, quality %g", (int)seed,
                     mesh->triangle_count, misplaced, angle, quality);
    }
}

static void shapes_in_general_position(void **state)
{
    (void)state;
    mesh_style(SCENE_GENERIC, false, false);
}

static void shapes_that_touch(void **state)
{
    (void)state;
    mesh_style(SCENE_LATTICE, false, false);
}

static void shapes_that_almost_touch(void **state)
{
    (void)state;
    mesh_style(SCENE_JITTERED, false, false);
}

static void shapes_with_mirrored_interfaces(void **state)
{
    (void)state;
    for (scene_style style = SCENE_GENERIC; style <= SCENE_JITTERED; style++)
        mesh_style(style, true, false);
}

static void profiles_among_shapes(void **state)
{
    (void)state;
    for (scene_style style = SCENE_GENERIC; style <= SCENE_JITTERED; style++) {
        mesh_style(style, false, true);
        mesh_style(style, true, true);
    }
}

/* Rounding may tip a choice between two equal triangles, so the counts need only mostly agree. */
static void shifted_and_rescaled_copies_mesh_alike(void **state)
{
    (void)state;
    uint64_t differing = 0;
    for (uint64_t seed = 0; seed < seed_count(); seed++) {
        size_t triangles[2], corners[2];
        double areas[2][MATERIALS];
        scene_random(&s, seed % 2 ? SCENE_LATTICE : SCENE_GENERIC, seed);
        for (int copy = 0; copy < 2; copy++) {
            fano_mesh_free(mesh);
            assert_int_equal(fano_mesh_build(&s.structure, &s.request, &mesh, NULL), FANO_OK);
            triangles[copy] = mesh->triangle_count;
            corners[copy] = mesh->corner_count;
            for (int i = 0; i < MATERIALS; i++)
                areas[copy][i] = mesh_area(mesh, i);
            scene_transform(&s, 0.37 * (double)(seed % 19) - 3, 6e-7);
        }
        assert_int_equal(corners[0], corners[1]);
        for (int i = 0; i < MATERIALS; i++)
            assert_true(fabs(areas[0][i] - areas[1][i]) < 1e-10);
        differing += triangles[0] != triangles[1];
    }
    print_message("%d of %d counts differ\n", (int)differing, (int)seed_count());
    assert_true(10 * differing <= seed_count());
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(shapes_in_general_position), TEST(shapes_that_touch),
        TEST(shapes_that_almost_touch),   TEST(shapes_with_mirrored_interfaces),
        TEST(profiles_among_shapes),      TEST(shifted_and_rescaled_copies_mesh_alike)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
