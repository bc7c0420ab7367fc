/* The cost of meshing as the slits in a cell multiply, and of a cell of many circles: `make
 * bench-mesh`. */
#include <math.h>
#include <stdio.h>
#include <time.h>

#include "mesh/build.h"
#include "mesh/layers.h"

enum { MOST_SLITS = 100, REPEATS = 5 };

/* One coarse mesh and its layers. False if either fails. */
static bool mesh_slits(int count, size_t *triangles, size_t *cell_count)
{
    const fano_material materials[2] = {{.eps_inf = 1}, {.eps_inf = -40}};
    const double sizes[2] = {0.5, 0.5}, skins[2][2] = {{0, 0}, {0.01 / count, 0.01 / count}};
    fano_slit slits[MOST_SLITS];
    fano_corner_plan corners[4 * MOST_SLITS];
    for (int i = 0; i < count; i++)
        slits[i] = (fano_slit){(double)i / count, 0.05 / count, 0.05 / count, 0, 0};
    for (int i = 0; i < 4 * count; i++)
        corners[i] = (fano_corner_plan){.layers = 6};
    const fano_layer layer = {1, 1.0 / count, slits, (size_t)count};
    const fano_structure structure = {.period = 1,
                                      .materials = materials,
                                      .material_count = 2,
                                      .layers = &layer,
                                      .layer_count = 1};
    const fano_mesh_request request = {
        .padding_above = 0.25, .padding_below = 0.25, .bulk_size = sizes};
    fano_mesh *mesh;
    if (fano_mesh_build(&structure, &request, &mesh, NULL) != FANO_OK)
        return false;
    fano_fine_mesh cells;
    fano_status status =
        fano_fine_mesh_build(&cells, mesh, &(fano_cut_plan){0, corners, skins, 6, 2, .skin_k = 0});
    *triangles = mesh->triangle_count;
    *cell_count = cells.count;
    fano_fine_mesh_clear(&cells);
    fano_mesh_free(mesh);
    return status == FANO_OK;
}

/* The coarse mesh of 20 by 14 glass rods, which starts from enough points to be sorted. */
static bool mesh_circles(void)
{
    enum { COLUMNS = 20, COUNT = 280 };
    const fano_material materials[2] = {{.eps_inf = 1}, {.eps_inf = 2.25}};
    const double sizes[2] = {0.5, 0.5}, pitch = 1.0 / COLUMNS;
    fano_shape shapes[COUNT];
    for (int i = 0, row = 0; i < COUNT; i++, row = i / COLUMNS)
        shapes[i] = (fano_shape){.type = FANO_ELLIPSE,
                                 .material = 1,
                                 .center = {(i % COLUMNS) * pitch, row * pitch},
                                 .semi_axes = {0.35 * pitch, 0.35 * pitch}};
    const fano_structure structure = {.period = 1,
                                      .materials = materials,
                                      .material_count = 2,
                                      .shapes = shapes,
                                      .shape_count = COUNT};
    const fano_mesh_request request = {
        .padding_above = 0.25, .padding_below = 0.25, .bulk_size = sizes};
    fano_mesh *mesh;
    clock_t start = clock();
    if (fano_mesh_build(&structure, &request, &mesh, NULL) != FANO_OK)
        return false;
    printf("%d circles: %zu triangles in %.4f CPU seconds\n", COUNT, mesh->triangle_count,
           (double)(clock() - start) / CLOCKS_PER_SEC);
    fano_mesh_free(mesh);
    return true;
}

int main(void)
{
    if (!mesh_circles())
        return 1;
    printf("slits  triangles  with layers  least CPU seconds\n");
    for (int count = 1; count <= MOST_SLITS; count *= 10) {
        size_t triangles = 0, cells = 0;
        double least = INFINITY;
        for (int i = 0; i < REPEATS; i++) {
            clock_t start = clock();
            if (!mesh_slits(count, &triangles, &cells))
                return 1;
            least = fmin(least, (double)(clock() - start) / CLOCKS_PER_SEC);
        }
        printf("%5d  %9zu  %11zu  %17.4f\n", count, triangles, cells, least);
    }
    return 0;
}
