/* Each mesh test starts from an empty scene `s`, and build() meshes it into `mesh`. */
#ifndef TESTS_MESH_FIXTURE_H
#define TESTS_MESH_FIXTURE_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "scene.h"

extern scene s;
extern fano_mesh *mesh;

/* Fails the test unless the mesh is valid and its triangles are well shaped. Returns their count.
 */
size_t build(void);

int fixture_start(void **state);
int fixture_finish(void **state);

#define TEST(name) cmocka_unit_test_setup_teardown(name, fixture_start, fixture_finish)

#endif
