/* Conducting sheets. The numerics know a sheet by its susceptibility chi, a length: the current
 * is sigma E along the sheet, with Z0 sigma = -i k chi. */
#ifndef FANO_MODEL_SHEETS_H
#define FANO_MODEL_SHEETS_H

#include "fano/model.h"
#include "fano/solve.h"
#include "model/bounds.h"

/* chi(k), and d chi / dk in *slope unless that is NULL. */
double complex fano_sheet_chi(const fano_material *material, double complex k,
                              double complex *slope);

/* Whether chi is 0 at every k, so that the sheet is not there. */
bool fano_sheet_is_void(const fano_material *material);

/* Whether it is a sheet's conductivity alone, so that its eps means nothing. */
static inline bool fano_is_bare_conductivity(const fano_material *material)
{
    return material->sheet && material->thickness == 0;
}

bool fano_sheet_has_gain(const fano_material *material);

static inline double fano_sheet_width(const fano_structure *structure, const fano_sheet *sheet)
{
    return sheet->width == 0 ? structure->period : sheet->width;
}

static inline bool fano_sheet_is_whole(const fano_structure *structure, const fano_sheet *sheet)
{
    return fano_sheet_width(structure, sheet) >= structure->period * (1 - FANO_SAME_POINT);
}

/* Mark the materials that may touch a sheet from above (side 0) or from below. */
void fano_sheet_mark_neighbours(const fano_structure *structure, const fano_sheet *sheet, int side,
                                bool *marks);

/* From a height to the nearest slit, shape or ribbon, which alone can launch a short wave;
 * infinite if there is none. */
double fano_launch_distance(const fano_structure *structure, double y);

/* The e-folds over which a spectrum's mesh follows a wave along its sheet. */
double fano_sheet_reach(const fano_problem *problem);

/* What a spectrum's mesh is sized for where a sheet's wavenumber is beta; in inverse periods. */
double fano_driven_sheet_wave(const fano_problem *problem, double beta);

#endif
