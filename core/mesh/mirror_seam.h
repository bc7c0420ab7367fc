/* The mirrored layer where an interface crosses the cell's edge. */
#ifndef FANO_MESH_MIRROR_SEAM_H
#define FANO_MESH_MIRROR_SEAM_H

#include "mesh/mesher.h"

/* Give such interfaces their flanks, after the interfaces are divided and before the frame is. */
fano_status fano_mirror_seams(fano_mesher *m);

#endif
