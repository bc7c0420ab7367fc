/* The conducting sheets of a grating. Each of their materials adds one term to G, after those of
 * all other materials: its weight (equation.h) times its matrix B (fem/sheet_elements.h). */
#ifndef FANO_GRATING_SHEETS_H
#define FANO_GRATING_SHEETS_H

#include "grating/grating.h"

/* Keep the sheets' materials that the mesh holds, and number them in it. This comes before the
 * other materials are renumbered. */
fano_status fano_sheets_number(fano_grating *grating);

void fano_sheets_clear(fano_sheets *sheets);

/* The weight of a sheet of this material. */
cplx fano_sheet_weight(const fano_grating *grating, const fano_material *material, cplx k);

/* What a medium on one side adds to the wavenumber of a sheet's wave, were that far shorter than
 * light and than the distance to anything else. */
cplx fano_sheet_wave_share(const fano_grating *grating, cplx weight, cplx eps);

/* By sheet: the weights, or with `change` their change for that of k. */
void fano_sheet_weights(const fano_grating *grating, cplx k, const cplx *change, cplx *weights);

/* The change of one sheet's weight for a change of its bulk eps. */
cplx fano_sheet_weight_change(const fano_grating *grating, size_t sheet, cplx k, cplx eps_change);

/* By sheet, as fano_typical_weights. */
void fano_sheet_typical_weights(const fano_grating *grating, const fano_area *area, double *sizes);

/* The radians by which the sheets' waves turn or fall across the fan of a kind of corner; 0 if no
 * sheet reaches it. */
double fano_sheet_fan_phase(const fano_grating *grating, size_t kind);

/* About how many modes the sheets' waves have below a real k: one for each half wave. */
double fano_sheet_modes_below(const fano_grating *grating, double k);

#endif
