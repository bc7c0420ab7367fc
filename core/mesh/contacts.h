/* Which materials of a mesh share an interface. */
#ifndef FANO_MESH_CONTACTS_H
#define FANO_MESH_CONTACTS_H

#include "mesh/mesh.h"

/* A symmetric table by the two materials, of which there are `count`. The caller frees it; NULL if
 * memory ran out. */
bool *fano_mesh_contacts(const fano_mesh *mesh, size_t count);

#endif
