/* The Bloch waves of the task "propagation". */
#ifndef FANO_WORKER_PLOT_DRAW_WAVES_H
#define FANO_WORKER_PLOT_DRAW_WAVES_H

#include "worker/plot/diagram.h"

/* Add a mark for each wave of the entry. False when memory ran out. */
bool fano_mark_waves(fano_plot *plot, const json_t *entry);

void fano_draw_waves(const fano_plot *plot, FILE *stream);

#endif
