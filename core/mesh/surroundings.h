/* What lies straight above and below a point of a sheet, which sets its plasmon's wavelength. */
#ifndef FANO_MESH_SURROUNDINGS_H
#define FANO_MESH_SURROUNDINGS_H

#include "mesh/mesher.h"

/* At the parameter s of an edge of the graph that carries a sheet. */
fano_surroundings fano_surroundings_at(const fano_mesher *m, const fano_graph_edge *edge, double s);

#endif
