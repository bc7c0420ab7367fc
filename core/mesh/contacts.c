#include "mesh/contacts.h"

#include <stdlib.h>

#include "base/memory.h"

typedef struct face {
    int vertex[2];
    size_t material;
} face;

static int by_vertices(const void *a, const void *b)
{
    const face *x = a;
    const face *y = b;
    return x->vertex[0] != y->vertex[0] ? x->vertex[0] - y->vertex[0] : x->vertex[1] - y->vertex[1];
}

bool *fano_mesh_contacts(const fano_mesh *mesh, size_t count)
{
    size_t length = 0;
    face *faces = fano_calloc(3 * mesh->triangle_count, sizeof(face));
    bool *touching = faces ? fano_calloc(count * count, sizeof(bool)) : NULL;
    for (size_t i = 0; touching && i < 3 * mesh->triangle_count; i++) {
        const fano_mesh_triangle *t = &mesh->triangles[i / 3];
        int a = mesh->vertices[t->vertex[i % 3]].image;
        int b = mesh->vertices[t->vertex[(i + 1) % 3]].image;
        if (t->edge[i % 3] == FANO_EDGE_INTERFACE)
            faces[length++] = (face){{a < b ? a : b, a < b ? b : a}, (size_t)t->material};
    }
    if (touching)
        qsort(faces, length, sizeof *faces, by_vertices);
    for (size_t i = 1; i < length; i++) {
        size_t a = faces[i - 1].material, b = faces[i].material;
        if (by_vertices(&faces[i - 1], &faces[i]) == 0 && a != b)
            touching[a * count + b] = touching[b * count + a] = true;
    }
    free(faces);
    return touching;
}
