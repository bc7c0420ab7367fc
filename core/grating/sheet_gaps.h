/* Where the waves of sheets grow short without bound, so that their modes pile up:
 *
 *   - for Hz, at the zeros of a sheet's conductivity and the poles of an eps that touches it;
 *   - for Ez, at the poles of a sheet's conductivity.
 *
 * A search leaves out a disk around each, and the mesh resolves every wave outside the disks. */
#ifndef FANO_GRATING_SHEET_GAPS_H
#define FANO_GRATING_SHEET_GAPS_H

#include "grating/stack_waves.h"

/* Set the `gaps` and `samples` of the grating's sheets, before its materials are renumbered. */
fano_status fano_sheets_find_gaps(fano_grating *grating, const fano_rim *rim);

/* Whether the mesh leaves out the waves at k. */
bool fano_is_in_sheet_gap(const fano_grating *grating, cplx k);

/* Whether a wave of this wavenumber runs far enough to make modes. */
bool fano_sheet_wave_runs(cplx beta);

#endif
