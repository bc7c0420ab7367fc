#include "fixture.h"

scene s;
fano_mesh *mesh;

size_t build(void)
{
    fano_error error = {0};
    fano_mesh_free(mesh);
    if (fano_mesh_build(&s.structure, &s.request, &mesh, &error) != FANO_OK)
        fail_msg("%s", error.message);
    assert_true(fano_mesh_is_valid(mesh));
    assert_true(mesh_largest_angle(mesh) < 2.6);
    assert_true(mesh_least_quality(mesh) > 0.2);
    return mesh->triangle_count;
}

int fixture_start(void **state)
{
    (void)state;
    scene_start(&s);
    return 0;
}

int fixture_finish(void **state)
{
    (void)state;
    fano_mesh_free(mesh);
    mesh = NULL;
    return 0;
}
