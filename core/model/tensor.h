/* Permittivity tensors that leave z apart. Ez sees only zz. Hz sees only the xy block, through
 *
 *   div(A grad u) + k^2 u = 0,      A = the block's transpose over its determinant.
 *
 * All but the first function are for a material that has a tensor, and speak of Hz. */
#ifndef FANO_MODEL_TENSOR_H
#define FANO_MODEL_TENSOR_H

#include "base/cplx.h"
#include "fano/model.h"

/* What a polarisation sees of a material: one of its entries where that is all, or else itself. */
const fano_material *fano_material_seen(const fano_material *material,
                                        fano_polarization polarization);

/* The same for a whole structure. `materials` has room for its own, and they keep their names. */
fano_structure fano_structure_seen(const fano_structure *structure, fano_polarization polarization,
                                   fano_material *materials);

enum { FANO_XX, FANO_YY, FANO_XY, FANO_YX, FANO_BLOCK_ENTRIES };

/* An entry of the block before it is turned; NULL if it is 0. */
const fano_material *fano_tensor_entry(const fano_tensor *tensor, int entry);

/* The same, or NULL too if it is an earlier entry's material. */
const fano_material *fano_distinct_entry(const fano_tensor *tensor, int entry);

/* Those of the block's distinct entries. */
size_t fano_block_oscillators(const fano_tensor *tensor);

/* The matrix (xx, tilt + i gyration; tilt - i gyration, yy), which is Hermitian if all are real. */
typedef struct fano_plane_tensor {
    cplx xx, yy, tilt, gyration;
} fano_plane_tensor;

/* The determinant of its symmetric part, and its own. */
static inline cplx fano_symmetric_determinant(fano_plane_tensor t)
{
    return t.xx * t.yy - t.tilt * t.tilt;
}

static inline cplx fano_plane_determinant(fano_plane_tensor t)
{
    return fano_symmetric_determinant(t) - t.gyration * t.gyration;
}

/* d . T d, for a real direction. */
static inline cplx fano_plane_along(fano_plane_tensor t, double x, double y)
{
    return t.xx * (x * x) + t.yy * (y * y) + t.tilt * (2 * x * y);
}

static inline void fano_plane_apply(fano_plane_tensor t, const cplx x[2], cplx y[2])
{
    y[0] = t.xx * x[0] + (t.tilt + I * t.gyration) * x[1];
    y[1] = (t.tilt - I * t.gyration) * x[0] + t.yy * x[1];
}

/* The first-order change of fano_symmetric_determinant. */
static inline cplx fano_symmetric_change(fano_plane_tensor t, fano_plane_tensor change)
{
    return t.xx * change.yy + t.yy * change.xx - 2 * t.tilt * change.tilt;
}

typedef struct fano_tensor_variation {
    cplx k;
    cplx entries[FANO_BLOCK_ENTRIES]; /* beyond what k does to them */
} fano_tensor_variation;

/* The block as it is turned. Unless `by` is NULL, *change is its change to first order. */
fano_plane_tensor fano_tensor_block(const fano_tensor *tensor, cplx k,
                                    const fano_tensor_variation *by, fano_plane_tensor *change);

/* A, given the block. */
fano_plane_tensor fano_block_coefficient(fano_plane_tensor block);

/* A, with its change as above. */
fano_plane_tensor fano_tensor_coefficient(const fano_tensor *tensor, cplx k,
                                          const fano_tensor_variation *by,
                                          fano_plane_tensor *change);

/* The a of the isotropic material into which a linear map of the plane turns A's symmetric part:
 * the root of its determinant with which a short wave decays away from an interface. */
cplx fano_mean_coefficient(fano_plane_tensor a);

/* 1 over that, and its derivative in *slope unless that is NULL. */
cplx fano_tensor_mean_eps(const fano_tensor *tensor, cplx k, cplx *slope);

/* The squared indices of the plane waves along the two axes of A. */
void fano_principal_eps(const fano_tensor *tensor, cplx k, cplx eps[2]);

/* Whether those differ in phase by more than a right angle. Without loss the material then carries
 * waves of any length. */
bool fano_is_hyperbolic(const fano_tensor *tensor, cplx k);

/* The sine of that difference, which is 0 if a hyperbolic material does not damp those waves. */
double fano_ray_damping(const fano_tensor *tensor, cplx k);

/* |E| of the plane wave with Hz = 1 and these wavenumbers in x and y, given A. */
double fano_electric_size(fano_plane_tensor a, cplx k, const cplx wavenumbers[2]);

/* Whether the block is not Hermitian at a real k. */
bool fano_tensor_is_lossy(const fano_tensor *tensor, double k);

/* In which ways the turned block differs from a number, at any k. */
typedef struct fano_tensor_form {
    bool stretched, tilted, gyrotropic; /* xx is not yy; it has a tilt; it has a gyration */
} fano_tensor_form;

/* `scale` is a typical k. */
fano_tensor_form fano_form_of(const fano_tensor *tensor, double scale);

/* The rest take any material but a perfect conductor. */

/* The eps of the shortest wave that crosses it, or if none does, of that which goes deepest. */
cplx fano_wave_eps(const fano_material *material, cplx k);

/* The eps that a short wave along its face sees. With gyration that depends on whether the material
 * lies to the wave's left or right, which `hand` gives as 1 or -1. */
cplx fano_face_eps(const fano_material *material, cplx k, int hand);

/* The eps at which an order has its threshold, kappa_n^2 = eps k^2, and its derivative in *slope
 * unless that is NULL. */
cplx fano_threshold_eps(const fano_material *material, cplx k, cplx *slope);

/* The squared index of the plane wave whose wave vector has this direction, and its change in
 * *change unless `by` is NULL. */
cplx fano_eps_along(const fano_material *material, const double direction[2], cplx k,
                    const fano_tensor_variation *by, cplx *change);

/* Whether two materials have the same turned block, to that share, or with `mirrored` whether each
 * is the other's image in a line along x or y. `scale` is a typical k. */
bool fano_blocks_are_alike(const fano_material *a, const fano_material *b, bool mirrored,
                           double scale, double share);

#endif
