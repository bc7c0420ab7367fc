/* What the mesh costs, and that it keeps to the sizes asked for. */
#include "fixture.h"

static double complex vertex_of(const fano_mesh_triangle *triangle, int index)
{
    const fano_mesh_vertex *vertex = &mesh->vertices[triangle->vertex[index % 3]];
    return vertex->x + I * vertex->y;
}

/* The longest side of any triangle of a material; of those on an interface only, if asked. */
static double longest_side(int material, bool on_interface)
{
    double longest = 0;
    for (const fano_mesh_triangle *t = mesh->triangles; t < mesh->triangles + mesh->triangle_count;
         t++)
        for (int e = 0; e < 3; e++)
            if (t->material == material && (!on_interface || t->edge[e] == FANO_EDGE_INTERFACE))
                longest = fmax(longest, cabs(vertex_of(t, e + 1) - vertex_of(t, e)));
    return longest;
}

static size_t build_slit(double thickness, double width)
{
    scene_start(&s);
    scene_layer(&s, GOLD, thickness);
    scene_slit(&s, 0.5, width, width);
    return build();
}

static void right_angles_get_four_equal_triangles(void **state)
{
    (void)state;
    assert_in_range(build_slit(1, 0.05), 80, 200);
    int count = 0;
    for (const fano_mesh_triangle *t = mesh->triangles; t < mesh->triangles + mesh->triangle_count;
         t++) {
        if (mesh->vertices[t->vertex[0]].corner < 0)
            continue;
        double complex first = vertex_of(t, 1) - vertex_of(t, 0);
        assert_true(fabs(cabs(first) - 0.025) < 1e-14);
        assert_true(cabs(vertex_of(t, 2) - vertex_of(t, 0) - I * first) < 1e-14);
        count++;
    }
    assert_int_equal(count, 16);
}

/* The angle at the corner of the fan's triangle of this material that has an interface as its
 * first (e = 0) or last (e = 2) side. */
static double flank(int corner, int material, int e)
{
    for (const fano_mesh_triangle *t = mesh->triangles; t < mesh->triangles + mesh->triangle_count;
         t++)
        if (mesh->vertices[t->vertex[0]].corner == corner && t->material == material &&
            t->edge[e] == FANO_EDGE_INTERFACE)
            return carg((vertex_of(t, 2) - vertex_of(t, 0)) / (vertex_of(t, 1) - vertex_of(t, 0)));
    return NAN;
}

static void fans_mirror_across_a_metal_surface(void **state)
{
    (void)state;
    scene_polygon(&s, GOLD, (double[]){0.1, 0, 0.7, 0, 0.55, 0.2, 0.4, 0.25}, 4);
    build();
    assert_int_equal(mesh->corner_count, 4);
    for (int corner = 0; corner < 4; corner++) {
        assert_true(fabs(flank(corner, GOLD, 0) - flank(corner, VACUUM, 2)) < 1e-12);
        assert_true(fabs(flank(corner, GOLD, 2) - flank(corner, VACUUM, 0)) < 1e-12);
    }
}

static void sides_keep_their_distance_from_corners(void **state)
{
    (void)state;
    build_slit(0.01, 0.002);
    for (const fano_mesh_triangle *t = mesh->triangles; t < mesh->triangles + mesh->triangle_count;
         t++) {
        for (size_t i = 0; i < 3 * mesh->corner_count; i++) {
            int vertex = mesh->corners[i / 3].vertex, e = (int)(i % 3);
            double complex c = mesh->vertices[vertex].x + I * mesh->vertices[vertex].y;
            double complex a = vertex_of(t, e), b = vertex_of(t, e + 1);
            assert_true(t->vertex[0] == vertex || cabs(a - c) + cabs(b - c) > 1.4 * cabs(b - a));
        }
    }
}

static double interface_size(const void *user, size_t a, size_t b)
{
    (void)user;
    return a == GOLD || b == GOLD ? 0.04 : INFINITY;
}

static void every_size_limit_holds(void **state)
{
    (void)state;
    s.structure.below = GOLD;
    scene_layer(&s, GLASS, 0.001);
    scene_layer(&s, SILICON, 0.5);
    s.bulk_size[SILICON] = 0.11;
    s.strip_size = 0.07;
    s.request.interface_size = interface_size;
    build();
    assert_true(longest_side(SILICON, false) <= 0.11001);
    assert_true(longest_side(GLASS, true) <= 0.07001);
    assert_true(longest_side(GOLD, true) <= 0.04001);
    assert_true(longest_side(VACUUM, false) > 0.2);
}

static void sides_that_leave_a_short_surface_wave_are_short_too(void **state)
{
    (void)state;
    s.structure.below = GOLD;
    s.request.interface_size = interface_size;
    assert_true(build() <= 300);
    for (const fano_mesh_triangle *t = mesh->triangles; t < mesh->triangles + mesh->triangle_count;
         t++)
        for (int e = 0; e < 3; e++)
            if (cimag(vertex_of(t, e)) == 0)
                assert_true(cabs(vertex_of(t, e + 1) - vertex_of(t, e)) < 1.6 * 0.04);
}

static void thin_slits_and_films_cost_the_log_of_their_width(void **state)
{
    (void)state;
    size_t wide = build_slit(1, 1e-2), narrow = build_slit(1, 1e-4);
    assert_true(narrow <= 500);
    assert_true(build_slit(1, 1e-6) - narrow <= 2 * (narrow - wide));
    assert_true(build_slit(1e-3, 0.2) <= 400);
    assert_true(build_slit(1e-6, 0.2) <= 900);
}

static void thin_shells_and_gaps_are_cheap(void **state)
{
    (void)state;
    scene_ellipse(&s, GOLD, 0.5, 0, 0.3, 0.3);
    scene_ellipse(&s, GLASS, 0.5, 0, 0.29999, 0.29999);
    assert_true(build() <= 300);
    assert_true(fabs(mesh_area(mesh, GOLD) / (M_PI * 0.59999e-5) - 1) < 1e-9);

    scene_start(&s);
    s.structure.below = GOLD;
    scene_ellipse(&s, GOLD, 0.5, 0.20001, 0.2, 0.2);
    assert_true(build() <= 300);
    assert_int_equal(mesh->corner_count, 0);
}

static double cusp_size(const void *user, size_t a, size_t inside, size_t b, double width)
{
    (void)a;
    (void)inside;
    (void)b;
    return ((const scene *)user)->strip_size * sqrt(width);
}

/* At one of these strengths, the waves ask for a fan just smaller than it is, at any size. */
static void waves_that_shorten_into_a_cusp_are_meshed(void **state)
{
    (void)state;
    s.structure.below = GOLD;
    scene_ellipse(&s, GOLD, 0.5, 0.2, 0.2, 0.2);
    s.request.strip_size = cusp_size;
    for (int i = 0; i < 20; i++) {
        s.strip_size = 1.1 + 0.01 * i;
        assert_true(build() <= 1000);
    }
}

static size_t build_sine(size_t vertices)
{
    scene_start(&s);
    scene_sine(&s, GOLD, vertices);
    return build();
}

static size_t build_slits(int count)
{
    scene_start(&s);
    scene_layer(&s, GOLD, 2.0 / count);
    for (int i = 0; i < count; i++)
        scene_slit(&s, (double)i / count, 0.2 / count, 0.2 / count);
    return build();
}

static void many_corners_cost_in_proportion(void **state)
{
    (void)state;
    size_t few = build_sine(100);
    assert_true(few <= 1600);
    assert_true(build_sine(800) <= 9 * few);
    few = build_slits(10);
    assert_true(build_slits(50) <= 6 * few);
}

static void too_many_triangles_are_refused(void **state)
{
    (void)state;
    fano_error error;
    fano_mesh *refused;
    s.request.max_triangles = build_slit(1, 0.05);
    build();
    s.request.max_triangles--;
    assert_int_equal(fano_mesh_build(&s.structure, &s.request, &refused, &error), FANO_LIMIT);
    assert_null(refused);
    assert_string_equal(error.pointer, "/geometry");
    s.request.max_triangles = 0;
    s.bulk_size[GOLD] = 1e-9;
    assert_int_equal(fano_mesh_build(&s.structure, &s.request, &refused, NULL), FANO_LIMIT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(right_angles_get_four_equal_triangles),
                                       TEST(fans_mirror_across_a_metal_surface),
                                       TEST(sides_keep_their_distance_from_corners),
                                       TEST(every_size_limit_holds),
                                       TEST(waves_that_shorten_into_a_cusp_are_meshed),
                                       TEST(sides_that_leave_a_short_surface_wave_are_short_too),
                                       TEST(thin_slits_and_films_cost_the_log_of_their_width),
                                       TEST(thin_shells_and_gaps_are_cheap),
                                       TEST(many_corners_cost_in_proportion),
                                       TEST(too_many_triangles_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
