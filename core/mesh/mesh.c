/* What every user of a finished mesh needs: its maps and its release. */
#include "mesh/mesh.h"

#include <stdlib.h>

void fano_mesh_free(fano_mesh *mesh)
{
    if (!mesh)
        return;
    free(mesh->vertices);
    free(mesh->triangles);
    free(mesh->curves);
    free(mesh->corners);
    free(mesh);
}

void fano_mesh_map(const fano_mesh *mesh, const fano_mesh_triangle *triangle, double complex xi,
                   double complex eta, double complex position[2], double complex jacobian[2][2])
{
    static const double slope[3][2] = {{-1, -1}, {1, 0}, {0, 1}};
    const double complex l[3] = {1 - xi - eta, xi, eta};
    const fano_mesh_vertex *origin = &mesh->vertices[triangle->vertex[0]];
    for (int j = 0; j < 2; j++) {
        const fano_mesh_vertex *end = &mesh->vertices[triangle->vertex[j + 1]];
        jacobian[0][j] = end->x - origin->x;
        jacobian[1][j] = end->y - origin->y;
    }
    position[0] = origin->x + (jacobian[0][0] * xi + jacobian[0][1] * eta);
    position[1] = origin->y + (jacobian[1][0] * xi + jacobian[1][1] * eta);

    for (int a = 0; a < 3; a++) {
        if (triangle->curve[a] < 0)
            continue;
        const fano_mesh_curve *curve = &mesh->curves[triangle->curve[a]];
        int b = (a + 1) % 3;
        double complex t = l[b] - l[a];
        for (int i = 0; i < 2; i++) {
            double complex sum = 0, derivative = 0;
            for (int n = FANO_BULGE_TERMS - 1; n >= 0; n--) {
                derivative = derivative * t + sum;
                sum = sum * t + curve->bulge[n][i];
            }
            position[i] += l[a] * l[b] * sum;
            for (int j = 0; j < 2; j++)
                jacobian[i][j] += (slope[a][j] * l[b] + l[a] * slope[b][j]) * sum +
                                  l[a] * l[b] * derivative * (slope[b][j] - slope[a][j]);
        }
    }
}
