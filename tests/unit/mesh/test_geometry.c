/* The mesh holds the structure exactly: areas by material, and the corners of the merged shapes. */
#include "fixture.h"

static void assert_near(double value, double expected)
{
    if (!(fabs(value - expected) < 1e-13))
        fail_msg("%.17g is not %.17g", value, expected);
}

/* The number of sectors, over all corners, of this material and angle. */
static int sectors(int material, double degrees)
{
    int count = 0;
    for (const fano_mesh_corner *c = mesh->corners; c < mesh->corners + mesh->corner_count; c++)
        for (int i = 0; i < c->sector_count; i++)
            count += c->material[i] == material && fabs(c->angle[i] - degrees * M_PI / 180) < 1e-7;
    return count;
}

static void slit_in_a_conductor_is_all_that_is_meshed_of_it(void **state)
{
    (void)state;
    scene_layer(&s, PEC, 1);
    scene_slit(&s, 0.5, 0.05, 0.1);
    build();
    assert_near(mesh_area(mesh, VACUUM), 0.5 + 0.075);
    assert_near(mesh_area(mesh, PEC), 0);
    assert_int_equal(mesh->corner_count, 4);
    assert_int_equal(sectors(PEC, 90 - atan(0.025) * 180 / M_PI), 2);
}

static void rounded_slit_has_exact_arcs_and_smooth_corners(void **state)
{
    (void)state;
    scene_layer(&s, GOLD, 1);
    scene_slit(&s, 0, 0.05, 0.05)->corner_radius = 0.02;
    build();
    assert_near(mesh_area(mesh, GOLD), 0.95 - (4 - M_PI) * 0.02 * 0.02);
    assert_int_equal(mesh->corner_count, 8);
    assert_int_equal(sectors(GOLD, 180), 8);
}

static void groove_narrower_than_its_arcs_has_a_half_round_floor(void **state)
{
    (void)state;
    scene_layer(&s, GOLD, 1);
    scene_slit(&s, 0, 0.05, 0.05)->corner_radius = 0.04;
    s.structure.below = GOLD;
    build();
    assert_near(mesh_area(mesh, VACUUM),
                0.25 + 0.05 + (2 - M_PI / 2) * (0.04 * 0.04 - 0.025 * 0.025));
    assert_int_equal(sectors(GOLD, 180), mesh->corner_count);
}

static void arcs_share_the_ledge_of_a_stepped_groove(void **state)
{
    (void)state;
    scene_layer(&s, GOLD, 0.5);
    scene_slit(&s, 0.5, 0.2, 0.2)->corner_radius = 0.03;
    scene_layer(&s, GOLD, 0.5);
    scene_slit(&s, 0.5, 0.14, 0.14)->corner_radius = 0.06;
    build();
    double arcs = 0.03 * 0.03 - 0.01 * 0.01 + 0.02 * 0.02 + 0.06 * 0.06; /* from the top down */
    assert_near(mesh_area(mesh, GOLD), 0.83 - (2 - M_PI / 2) * arcs);
    assert_int_equal(sectors(GOLD, 180), mesh->corner_count);
}

static void fillets_that_meet_are_one_arc(void **state)
{
    (void)state;
    scene_rectangle(&s, GOLD, 0.3, 0, 0.7, 0.4)->corner_radius = 0.2;
    build();
    assert_near(mesh_area(mesh, GOLD), M_PI * 0.04);
    assert_int_equal(mesh->corner_count, 0);
}

static void curved_edges_lie_on_their_ellipse(void **state)
{
    (void)state;
    scene_ellipse(&s, SILICON, 0.9, -0.1, 0.4, 0.05)->angle = 0.7;
    build();
    assert_near(mesh_area(mesh, SILICON), M_PI * 0.4 * 0.05);
    int checked = 0;
    for (const fano_mesh_triangle *t = mesh->triangles; t < mesh->triangles + mesh->triangle_count;
         t++) {
        for (int i = 0; i <= 10 && t->edge[0] == FANO_EDGE_INTERFACE; i++, checked++) {
            double complex at[2], d[2][2];
            fano_mesh_map(mesh, t, i / 10.0, 0, at, d);
            double complex z =
                (remainder(creal(at[0]) - 0.9, 1) + I * (at[1] + 0.1)) * cexp(-0.7 * I);
            assert_near(hypot(creal(z) / 0.4, cimag(z) / 0.05), 1);
        }
    }
    assert_true(checked > 0);
}

static void overlapping_shapes_leave_only_the_corners_that_show(void **state)
{
    (void)state;
    scene_rectangle(&s, GOLD, -0.25, 0, 0.45, 1);
    scene_rectangle(&s, GOLD, 0.3, 0, 0.9, 0.7 + 0.2 + 0.1 + 1e-10);
    scene_polygon(&s, VACUUM, (double[]){0.1 + 0.2, -0.2, 0.3, 1.2, 0.35, 1.2, 0.35, -0.2}, 4);
    build();
    assert_float_equal(mesh_area(mesh, GOLD), 0.95, 1e-6);
    assert_int_equal(mesh->corner_count, 4);
    assert_int_equal(sectors(GOLD, 90), 4);
    assert_true(fabs(mesh->y_top - 1.25) < 1e-9 && mesh->y_bottom == -0.25);
}

static void rods_wider_than_the_period_merge_with_their_neighbours(void **state)
{
    (void)state;
    scene_ellipse(&s, SILICON, 0.2, 0, 1, 1);
    build();
    assert_near(mesh_area(mesh, SILICON), M_PI / 3 + sqrt(3) / 2);
    assert_int_equal(mesh->corner_count, 2);
    assert_int_equal(sectors(VACUUM, 120), 2);
}

static void three_materials_meet_under_a_slit(void **state)
{
    (void)state;
    s.structure.below = GLASS;
    scene_layer(&s, GOLD, 0.2);
    scene_slit(&s, 0.5, 0.2, 0.2);
    build();
    assert_int_equal(sectors(GLASS, 180), 2);
    assert_int_equal(sectors(VACUUM, 90), 2);
    assert_int_equal(sectors(VACUUM, 270), 2);
}

static void equal_materials_keep_their_indices_and_make_no_corner(void **state)
{
    (void)state;
    scene_layer(&s, GLASS, 0.5);
    scene_slit(&s, 0.5, 0.2, 0.3)->material = SAME_GLASS;
    build();
    assert_int_equal(mesh->corner_count, 0);
    assert_near(mesh_area(mesh, SAME_GLASS), 0.125);
}

static void rod_on_a_plane_makes_two_cusps(void **state)
{
    (void)state;
    s.structure.below = GLASS;
    scene_ellipse(&s, GOLD, 0.5, 0, 0.2, 0.2);
    const double misses[] = {0, 1e-16, -1e-16, 1e-12, -1e-12, 1e-9, -1e-9};
    for (size_t i = 0; i < sizeof misses / sizeof *misses; i++) {
        s.shapes[0].center[1] = 0.2 + misses[i];
        build();
        assert_int_equal(mesh->corner_count, 1);
        assert_int_equal(sectors(VACUUM, 0), 2);
        assert_true(fabs(mesh_area(mesh, GOLD) - M_PI * 0.04) < 1e-13 + fabs(misses[i]));
    }
}

static void conductors_that_touch_part_the_vertex(void **state)
{
    (void)state;
    scene_polygon(&s, PEC, (double[]){0, 0, 0.5, -0.5, 1, 0, 0.5, 0.5}, 4);
    build();
    assert_int_equal(mesh->corner_count, 4);
    assert_int_equal(sectors(VACUUM, 90), 2);
    assert_int_equal(sectors(PEC, 270), 2);
}

static void groove_in_a_conducting_substrate_sets_the_bottom(void **state)
{
    (void)state;
    s.structure.below = PEC;
    scene_ellipse(&s, GLASS, 0, 0, 0.3, 0.3);
    build();
    assert_false(mesh->open_below);
    assert_near(mesh->y_bottom, -0.3);
    assert_near(mesh_area(mesh, GLASS), M_PI * 0.09);
    assert_near(mesh_area(mesh, VACUUM), 0.55 - M_PI * 0.045);
}

static void unpatterned_stacks_have_no_corners(void **state)
{
    (void)state;
    build();
    assert_near(mesh_area(mesh, VACUUM), 0.5);
    s.structure.below = GOLD;
    build();
    assert_near(mesh_area(mesh, GOLD), 0.25);
    scene_layer(&s, GLASS, 1e-5);
    scene_layer(&s, SILICON, 0.3);
    build();
    assert_near(mesh_area(mesh, GLASS), 1e-5);
    assert_int_equal(mesh->corner_count, 0);
    assert_true(mesh->triangle_count <= 50);
}

static void profile_that_spans_the_cell_joins_its_neighbour(void **state)
{
    (void)state;
    s.structure.below = GOLD;
    scene_sine(&s, GOLD, 10);
    build();
    assert_int_equal(mesh->corner_count, 10);
    assert_near(mesh_area(mesh, GOLD), 0.3 - mesh->y_bottom);
    assert_near(mesh->y_bottom, 0.2 - 0.25);
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(slit_in_a_conductor_is_all_that_is_meshed_of_it),
                                       TEST(rounded_slit_has_exact_arcs_and_smooth_corners),
                                       TEST(groove_narrower_than_its_arcs_has_a_half_round_floor),
                                       TEST(arcs_share_the_ledge_of_a_stepped_groove),
                                       TEST(fillets_that_meet_are_one_arc),
                                       TEST(curved_edges_lie_on_their_ellipse),
                                       TEST(overlapping_shapes_leave_only_the_corners_that_show),
                                       TEST(rods_wider_than_the_period_merge_with_their_neighbours),
                                       TEST(three_materials_meet_under_a_slit),
                                       TEST(equal_materials_keep_their_indices_and_make_no_corner),
                                       TEST(rod_on_a_plane_makes_two_cusps),
                                       TEST(conductors_that_touch_part_the_vertex),
                                       TEST(groove_in_a_conducting_substrate_sets_the_bottom),
                                       TEST(unpatterned_stacks_have_no_corners),
                                       TEST(profile_that_spans_the_cell_joins_its_neighbour)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
