/* The triangles along an interface that needs it mirror each other in the finished mesh. */
#include "base/cplx.h"
#include "fixture.h"
#include "symmetry.h"

/* Mesh the scene without mirroring and with it, which may at most double the triangles. */
static symmetry build_mirrored(void)
{
    s.bulk_size[GOLD] = 0.35;
    s.request.needs_mirror = NULL;
    size_t plain = build();
    symmetry before = mesh_symmetry(mesh);
    assert_true(before.angle > 0.1);
    s.request.needs_mirror = gold_needs_mirror;
    assert_true(build() <= 2 * plain);
    assert_true(mesh_misplaced_area(mesh, &s) == 0);
    return mesh_symmetry(mesh);
}

static void assert_mirrored(void)
{
    symmetry found = build_mirrored();
    assert_true(found.vertices > 0);
    assert_int_equal(found.mirrored, found.vertices);
}

static void both_faces_of_a_film(void **state)
{
    (void)state;
    static const double thicknesses[] = {1e-3, 0.05, 0.2, 0.7};
    for (size_t i = 0; i < sizeof thicknesses / sizeof *thicknesses; i++) {
        scene_start(&s);
        scene_layer(&s, GOLD, thicknesses[i]);
        assert_mirrored();
    }
}

static void both_walls_of_a_narrow_slit(void **state)
{
    (void)state;
    scene_layer(&s, GOLD, 1);
    scene_slit(&s, 0.5, 0.05, 0.05);
    assert_mirrored();
}

static void a_bar_on_glass(void **state)
{
    (void)state;
    s.structure.below = GLASS;
    scene_rectangle(&s, GOLD, 0.3, 0, 0.6, 0.2);
    assert_mirrored();
}

static void a_slope_across_the_edge_of_the_cell(void **state)
{
    (void)state;
    s.structure.below = GOLD;
    scene_polygon(&s, GOLD, (double[]){0, 0, 1, 0, 0.7, 0.3}, 3);
    assert_mirrored();
}

static void a_polygon_that_is_nearly_smooth(void **state)
{
    (void)state;
    s.structure.below = GOLD;
    scene_sine(&s, GOLD, 16);
    assert_mirrored();
}

/* The sides follow an inversion to the third order in their length. */
static void a_cylinder_has_the_same_angles_inside_and_out(void **state)
{
    (void)state;
    scene_ellipse(&s, GOLD, 0.5, 0, 0.25, 0.25);
    symmetry found = build_mirrored();
    assert_true(found.angle < 0.02);
    assert_true(found.length < 0.05);
}

static void both_faces_of_a_flat_ellipse(void **state)
{
    (void)state;
    scene_ellipse(&s, GOLD, 0.5, 0, 0.35, 0.08);
    symmetry found = build_mirrored();
    assert_true(found.angle < 0.1 && found.length < 0.1);
}

/* Here each face needs a layer of its own, so the triangles more than double. */
static void a_stack_of_unequal_films(void **state)
{
    (void)state;
    scene_layer(&s, GOLD, 0.06);
    scene_layer(&s, SILICON, 0.08);
    scene_layer(&s, GOLD, 0.2);
    s.request.needs_mirror = gold_needs_mirror;
    build();
    symmetry found = mesh_symmetry(mesh);
    assert_true(found.vertices >= 4);
    assert_int_equal(found.mirrored, found.vertices);
}

/* The angle at a corner of the triangle whose side 0 or 2 is a spoke with this tip. */
static double flank_at(int corner, int tip, int side)
{
    for (const fano_mesh_triangle *t = mesh->triangles; t < mesh->triangles + mesh->triangle_count;
         t++) {
        if (t->vertex[0] != corner || t->vertex[side ? 2 : 1] != tip)
            continue;
        double complex z[3];
        for (int e = 0; e < 3; e++)
            z[e] = CMPLX(mesh->vertices[t->vertex[e]].x, mesh->vertices[t->vertex[e]].y);
        return carg((z[2] - z[0]) / (z[1] - z[0]));
    }
    return NAN;
}

static void fans_at_junctions_from_20_to_160_degrees(void **state)
{
    (void)state;
    for (int degrees = 20; degrees <= 160; degrees += 10) {
        double complex tip = 0.3 + 0.2 * cexp(I * degrees * M_PI / 180);
        int spokes = 0;
        scene_start(&s);
        s.structure.below = GLASS;
        s.request.needs_mirror = gold_needs_mirror;
        scene_polygon(&s, GOLD, (double[]){0.3, 0, 0.7, 0, 0.7, cimag(tip), creal(tip), cimag(tip)},
                      4);
        build();
        for (size_t i = 0; i < 2 * mesh->triangle_count; i++) {
            const fano_mesh_triangle *t = &mesh->triangles[i / 2];
            int corner = t->vertex[0], end = t->vertex[1 + i % 2];
            if (t->material != GOLD || mesh->vertices[corner].corner < 0 ||
                t->edge[2 * (i % 2)] != FANO_EDGE_INTERFACE)
                continue;
            assert_true(fabs(flank_at(corner, end, 0) - flank_at(corner, end, 2)) < 1e-9);
            spokes++;
        }
        assert_int_equal(spokes, 8);
    }
}

/* The gold is in the structure's list of materials, but nowhere in the cell. */
static void other_interfaces_are_meshed_as_without_the_request(void **state)
{
    (void)state;
    scene_layer(&s, SILICON, 0.3);
    scene_slit(&s, 0.5, 0.3, 0.2);
    build();
    fano_mesh *plain = mesh;
    mesh = NULL;
    s.request.needs_mirror = gold_needs_mirror;
    assert_int_equal(build(), plain->triangle_count);
    assert_memory_equal(mesh->triangles, plain->triangles,
                        plain->triangle_count * sizeof *plain->triangles);
    assert_memory_equal(mesh->vertices, plain->vertices,
                        plain->vertex_count * sizeof *plain->vertices);
    fano_mesh_free(plain);
}

static void a_mesh_that_would_be_too_large_is_not_mirrored(void **state)
{
    (void)state;
    scene_ellipse(&s, GOLD, 0.5, 0, 0.25, 0.25);
    size_t plain = build();
    s.request.needs_mirror = gold_needs_mirror;
    assert_true(build() > plain);
    s.request.max_triangles = plain;
    assert_int_equal(build(), plain);
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(both_faces_of_a_film),
                                       TEST(both_walls_of_a_narrow_slit),
                                       TEST(a_bar_on_glass),
                                       TEST(a_slope_across_the_edge_of_the_cell),
                                       TEST(a_polygon_that_is_nearly_smooth),
                                       TEST(a_cylinder_has_the_same_angles_inside_and_out),
                                       TEST(both_faces_of_a_flat_ellipse),
                                       TEST(a_stack_of_unequal_films),
                                       TEST(fans_at_junctions_from_20_to_160_degrees),
                                       TEST(other_interfaces_are_meshed_as_without_the_request),
                                       TEST(a_mesh_that_would_be_too_large_is_not_mirrored)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
