#include "symmetry.h"

#include <math.h>

#include "base/cplx.h"

enum { MAX_STAR = 64 };

/* The triangles at a vertex, each by the velocities of the two sides that leave it. */
typedef struct star {
    double complex sides[MAX_STAR][2];
    bool is_gold[MAX_STAR];
    int count;
    double complex tangent; /* of the surface, or 0 if the vertex is not on it */
} star;

bool gold_needs_mirror(const void *user, size_t a, size_t b)
{
    (void)user;
    return a == GOLD || b == GOLD;
}

static star star_of(const fano_mesh *mesh, int vertex)
{
    star result = {0};
    for (size_t i = 0; i < 3 * mesh->triangle_count && result.count < MAX_STAR; i++) {
        const fano_mesh_triangle *triangle = &mesh->triangles[i / 3];
        int e = (int)(i % 3);
        if (mesh->vertices[triangle->vertex[e]].image != vertex)
            continue;
        double complex at[2], d[2][2];
        fano_mesh_map(mesh, triangle, e == 1, e == 2, at, d);
        const double complex toward[3] = {0, d[0][0] + I * d[1][0], d[0][1] + I * d[1][1]};
        double complex *sides = result.sides[result.count];
        for (int j = 0; j < 2; j++)
            sides[j] = toward[(e + 1 + j) % 3] - toward[e];
        result.is_gold[result.count++] = triangle->material == GOLD;
        if (triangle->material == GOLD && triangle->edge[e] == FANO_EDGE_INTERFACE)
            result.tangent = sides[0] / cabs(sides[0]);
    }
    return result;
}

/* The differences from the best image of one triangle, as log length + i angle. */
static double complex mismatch(const star *around, int own)
{
    double complex best = CMPLX(INFINITY, INFINITY), turn = around->tangent * around->tangent;
    for (int other = 0; other < around->count; other++) {
        double length = 0, angle = 0;
        for (int j = 0; j < 2; j++) {
            double complex ratio = turn * conj(around->sides[own][j]) / around->sides[other][1 - j];
            length = fmax(length, fabs(log(cabs(ratio))));
            angle = fmax(angle, fabs(carg(ratio)));
        }
        if (around->is_gold[other] != around->is_gold[own] && angle < cimag(best))
            best = CMPLX(length, angle);
    }
    return best;
}

symmetry mesh_symmetry(const fano_mesh *mesh)
{
    symmetry result = {0};
    for (size_t v = 0; v < mesh->vertex_count; v++) {
        star around = star_of(mesh, (int)v);
        if (around.tangent == 0 || mesh->vertices[v].corner >= 0)
            continue;
        bool mirrored = true;
        for (int i = 0; i < around.count; i++) {
            double complex difference = mismatch(&around, i);
            result.length = fmax(result.length, creal(difference));
            result.angle = fmax(result.angle, cimag(difference));
            mirrored = mirrored && cabs(difference) < 1e-9;
        }
        result.vertices++;
        result.mirrored += mirrored;
    }
    return result;
}
