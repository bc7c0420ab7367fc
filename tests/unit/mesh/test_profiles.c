/* Profiles are meshed exactly, with corners only where they meet something. */
#include "fixture.h"
#include "geometry/symmetry.h"
#include "symmetry.h"

static const double HILL[] = {0.05, 0.5, 0.3, 0.62, 0.55, 0.7, 0.7, 0.55, 0.9, 0.45};

static void assert_area(int material, double area)
{
    assert_true(fabs(mesh_area(mesh, material) - area) < 1e-12);
    assert_true(mesh_misplaced_area(mesh, &s) == 0);
}

static bool has_vertex(double x, double y)
{
    for (size_t i = 0; i < mesh->vertex_count; i++)
        if (hypot(remainder(mesh->vertices[i].x - x, 1), mesh->vertices[i].y - y) < 1e-12)
            return true;
    return false;
}

static void a_cosine_of_any_depth(void **state)
{
    (void)state;
    static const double amplitudes[] = {0, 1e-6, 1e-3, 0.1, -0.3, 1, 5};
    for (size_t i = 0; i < sizeof amplitudes / sizeof *amplitudes; i++) {
        scene_start(&s);
        scene_cosine(&s, GLASS, fabs(amplitudes[i]) + 0.2, amplitudes[i], 0.37);
        build();
        assert_int_equal(mesh->corner_count, 0);
        assert_area(GLASS, fabs(amplitudes[i]) + 0.2);
    }
}

static void a_cosine_is_cut_off_at_the_ground(void **state)
{
    (void)state;
    scene_cosine(&s, GLASS, 0, 0.2, 0.9);
    build();
    assert_int_equal(mesh->corner_count, 2);
    assert_area(GLASS, 0.2 / M_PI);
}

static void touching_its_own_material_leaves_no_corner(void **state)
{
    (void)state;
    s.structure.below = GOLD;
    scene_cosine(&s, GOLD, 0.1, 0.1, 0.5);
    build();
    assert_int_equal(mesh->corner_count, 0);
}

static void knots_are_vertices_and_no_corners(void **state)
{
    (void)state;
    scene_spline(&s, GLASS, HILL, 5)->thickness = 0.01;
    build();
    assert_int_equal(mesh->corner_count, 0);
    assert_area(GLASS, 0.01);
    for (size_t i = 0; i < 10; i++)
        assert_true(has_vertex(HILL[i / 2 * 2], HILL[i / 2 * 2 + 1] - (i % 2 ? 0.01 : 0)));
}

/* The curvature is 0 at two of the knots, and neighbouring pieces are all but one cubic. */
static void many_knots_leave_no_kink(void **state)
{
    (void)state;
    enum { COUNT = 400 };
    double xy[2 * COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        xy[2 * i] = (double)i / COUNT;
        xy[2 * i + 1] = 0.3 + 0.1 * sin(2 * M_PI * xy[2 * i]);
    }
    scene_spline(&s, GLASS, xy, COUNT);
    build();
    assert_int_equal(mesh->corner_count, 0);
    assert_area(GLASS, 0.3);
}

static void a_thin_coat_needs_few_triangles(void **state)
{
    (void)state;
    scene_cosine(&s, GLASS, 0.3, 0.2, 0);
    scene_cosine(&s, GOLD, 0.3001, 0.2, 0)->thickness = 1e-4;
    assert_true(build() < 400);
    assert_int_equal(mesh->corner_count, 0);
    assert_area(GOLD, 1e-4);
}

static void the_mirrored_layer_runs_through_knots(void **state)
{
    (void)state;
    for (int spline = 0; spline < 2; spline++) {
        scene_start(&s);
        s.structure.below = GOLD;
        if (spline)
            scene_spline(&s, GOLD, HILL, 5);
        else
            scene_cosine(&s, GOLD, 0.1, 0.1, 0);
        build();
        assert_true(mesh_symmetry(mesh).angle > 0.3);
        s.request.needs_mirror = gold_needs_mirror;
        build();
        symmetry found = mesh_symmetry(mesh);
        print_message("angle %g, length %g\n", found.angle, found.length);
        assert_true(found.angle < 0.15);
    }
}

static void assert_mirrors(double x, double y)
{
    double mirrors[2];
    assert_int_equal(fano_mirrors_find(&s.structure, mirrors), FANO_OK);
    assert_true(isnan(x) ? isnan(mirrors[0]) : fabs(mirrors[0] - x) < 1e-9);
    assert_true(isnan(y) ? isnan(mirrors[1]) : fabs(mirrors[1] - y) < 1e-9);
}

static void mirror_lines(void **state)
{
    (void)state;
    scene_cosine(&s, GLASS, 0.5, 0.1, 0.3)->thickness = 0.2; /* a glide is no mirror */
    assert_mirrors(0.3, NAN);
    scene_ellipse(&s, GOLD, 0.4, 1, 0.1, 0.1);
    assert_mirrors(NAN, NAN);

    scene_start(&s);
    scene_cosine(&s, GLASS, 0.6, 0.1, 0.3);
    scene_cosine(&s, VACUUM, 0.2, -0.1, 0.3);
    assert_mirrors(0.3, 0.4);

    scene_start(&s);
    scene_spline(&s, GLASS, HILL, 5);
    assert_mirrors(NAN, NAN);

    scene_start(&s); /* the line lies between two knots */
    scene_spline(&s, GLASS, (double[]){0.1, 0.2, 0.3, 0.4, 0.5, 0.4, 0.7, 0.2}, 4);
    assert_mirrors(0.4, NAN);
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(a_cosine_of_any_depth),
                                       TEST(a_cosine_is_cut_off_at_the_ground),
                                       TEST(touching_its_own_material_leaves_no_corner),
                                       TEST(knots_are_vertices_and_no_corners),
                                       TEST(many_knots_leave_no_kink),
                                       TEST(a_thin_coat_needs_few_triangles),
                                       TEST(the_mirrored_layer_runs_through_knots),
                                       TEST(mirror_lines)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
