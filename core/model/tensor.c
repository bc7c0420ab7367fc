#include "model/tensor.h"

#include <math.h>

#include "model/bounds.h"

/* A share of an entry, or of a radian, that is only rounding. */
static const double ROUNDING = 1e-14;

const fano_material *fano_material_seen(const fano_material *material,
                                        fano_polarization polarization)
{
    const fano_tensor *t = material->perfect_conductor ? NULL : material->tensor;
    if (!t)
        return material;
    if (polarization == FANO_EZ)
        return t->zz;
    return t->xx == t->yy && !t->xy && !t->yx ? t->xx : material;
}

fano_structure fano_structure_seen(const fano_structure *structure, fano_polarization polarization,
                                   fano_material *materials)
{
    fano_structure seen = *structure;
    for (size_t m = 0; m < structure->material_count; m++) {
        materials[m] = *fano_material_seen(&structure->materials[m], polarization);
        materials[m].name = structure->materials[m].name;
        if (materials[m].perfect_conductor)
            materials[m].tensor = NULL;
        else if (materials[m].tensor)
            materials[m].oscillator_count = 0;
    }
    seen.materials = materials;
    return seen;
}

const fano_material *fano_tensor_entry(const fano_tensor *tensor, int entry)
{
    return (const fano_material *[]){tensor->xx, tensor->yy, tensor->xy, tensor->yx}[entry];
}

const fano_material *fano_distinct_entry(const fano_tensor *tensor, int entry)
{
    for (int earlier = 0; earlier < entry; earlier++)
        if (fano_tensor_entry(tensor, earlier) == fano_tensor_entry(tensor, entry))
            return NULL;
    return fano_tensor_entry(tensor, entry);
}

size_t fano_block_oscillators(const fano_tensor *tensor)
{
    size_t count = 0;
    for (int i = 0; i < FANO_BLOCK_ENTRIES; i++)
        count +=
            fano_distinct_entry(tensor, i) ? fano_tensor_entry(tensor, i)->oscillator_count : 0;
    return count;
}

static fano_plane_tensor turned(const cplx entries[FANO_BLOCK_ENTRIES], double angle)
{
    fano_plane_tensor t = {entries[FANO_XX], entries[FANO_YY],
                           (entries[FANO_XY] + entries[FANO_YX]) / 2,
                           (entries[FANO_YX] - entries[FANO_XY]) * (I / 2)};
    if (angle == 0 || (t.xx == t.yy && t.tilt == 0))
        return t;
    double c = cos(angle), s = sin(angle);
    c = fabs(c) < ROUNDING ? 0 : c;
    s = fabs(s) < ROUNDING ? 0 : s;
    return (fano_plane_tensor){fano_plane_along(t, c, -s), fano_plane_along(t, s, c),
                               (t.xx - t.yy) * (c * s) + t.tilt * (c * c - s * s), t.gyration};
}

fano_plane_tensor fano_tensor_block(const fano_tensor *tensor, cplx k,
                                    const fano_tensor_variation *by, fano_plane_tensor *change)
{
    cplx values[FANO_BLOCK_ENTRIES] = {0}, changes[FANO_BLOCK_ENTRIES] = {0};
    for (int i = 0; i < FANO_BLOCK_ENTRIES; i++) {
        const fano_material *entry = fano_tensor_entry(tensor, i);
        values[i] = entry ? fano_material_eps(entry, k, &changes[i]) : 0;
        changes[i] = by ? changes[i] * by->k + by->entries[i] : 0;
    }
    if (by)
        *change = turned(changes, tensor->angle);
    return turned(values, tensor->angle);
}

static fano_plane_tensor transposed_times(fano_plane_tensor t, cplx factor)
{
    return (fano_plane_tensor){t.xx * factor, t.yy * factor, t.tilt * factor, -t.gyration * factor};
}

fano_plane_tensor fano_block_coefficient(fano_plane_tensor block)
{
    return transposed_times(block, 1 / fano_plane_determinant(block));
}

fano_plane_tensor fano_tensor_coefficient(const fano_tensor *tensor, cplx k,
                                          const fano_tensor_variation *by,
                                          fano_plane_tensor *change)
{
    fano_plane_tensor d, t = fano_tensor_block(tensor, k, by, &d);
    cplx inverse = 1 / fano_plane_determinant(t);
    if (by) {
        cplx rate = (fano_symmetric_change(t, d) - 2 * t.gyration * d.gyration) * inverse;
        *change = transposed_times((fano_plane_tensor){d.xx - rate * t.xx, d.yy - rate * t.yy,
                                                       d.tilt - rate * t.tilt,
                                                       d.gyration - rate * t.gyration},
                                   inverse);
    }
    return transposed_times(t, inverse);
}

cplx fano_mean_coefficient(fano_plane_tensor a)
{
    cplx root = csqrt(fano_symmetric_determinant(a));
    return creal(root * conj(a.yy)) < 0 ? -root : root;
}

cplx fano_tensor_mean_eps(const fano_tensor *tensor, cplx k, cplx *slope)
{
    fano_plane_tensor change;
    fano_plane_tensor a =
        fano_tensor_coefficient(tensor, k, &(fano_tensor_variation){.k = 1}, &change);
    cplx eps = 1 / fano_mean_coefficient(a);
    if (slope)
        *slope = -fano_symmetric_change(a, change) * eps * eps * eps / 2;
    return eps;
}

/* The eigenvalues of the symmetric part, the larger first. */
static void axes_of(fano_plane_tensor t, cplx values[2])
{
    cplx mean = (t.xx + t.yy) / 2, half = (t.xx - t.yy) / 2;
    cplx root = csqrt(half * half + t.tilt * t.tilt);
    values[0] = mean + (creal(root * conj(mean)) < 0 ? -root : root);
    values[1] = fano_symmetric_determinant(t) / values[0];
}

void fano_principal_eps(const fano_tensor *tensor, cplx k, cplx eps[2])
{
    axes_of(fano_tensor_coefficient(tensor, k, NULL, NULL), eps);
    eps[0] = 1 / eps[0];
    eps[1] = 1 / eps[1];
}

static cplx relative_phase(const fano_tensor *tensor, cplx k)
{
    cplx values[2];
    axes_of(fano_tensor_block(tensor, k, NULL, NULL), values);
    return values[0] * conj(values[1]);
}

bool fano_is_hyperbolic(const fano_tensor *tensor, cplx k)
{
    return creal(relative_phase(tensor, k)) < 0;
}

double fano_ray_damping(const fano_tensor *tensor, cplx k)
{
    return fabs(sin(carg(relative_phase(tensor, k))));
}

double fano_electric_size(fano_plane_tensor a, cplx k, const cplx wavenumbers[2])
{
    cplx flux[2];
    fano_plane_apply(a, wavenumbers, flux);
    return hypot(cabs(flux[0]), cabs(flux[1])) / cabs(k);
}

bool fano_tensor_is_lossy(const fano_tensor *tensor, double k)
{
    fano_plane_tensor t = fano_tensor_block(tensor, k, NULL, NULL);
    return cimag(t.xx) != 0 || cimag(t.yy) != 0 || cimag(t.tilt) != 0 || cimag(t.gyration) != 0;
}

/* A few points above the real axis, where no passive entry is 0 or infinite. */
enum { SAMPLES = 6 };

static cplx sample(int index, double scale)
{
    return CMPLX(0.8, 0.6) * pow(10, index - 2) * scale;
}

fano_tensor_form fano_form_of(const fano_tensor *tensor, double scale)
{
    fano_tensor_form form = {0};
    for (int i = 0; i < SAMPLES; i++) {
        fano_plane_tensor t = fano_tensor_block(tensor, sample(i, scale), NULL, NULL);
        double least = ROUNDING * fmin(cabs(t.xx), cabs(t.yy));
        form.stretched |= cabs(t.xx - t.yy) > least;
        form.tilted |= cabs(t.tilt) > least;
        form.gyrotropic |= cabs(t.gyration) > least;
    }
    return form;
}

static fano_plane_tensor block_of(const fano_material *material, cplx k)
{
    if (material->tensor)
        return fano_tensor_block(material->tensor, k, NULL, NULL);
    cplx eps = fano_material_eps(material, k, NULL);
    return (fano_plane_tensor){eps, eps, 0, 0};
}

bool fano_blocks_are_alike(const fano_material *a, const fano_material *b, bool mirrored,
                           double scale, double share)
{
    double sign = mirrored ? -1 : 1;
    for (int i = 0; i < SAMPLES; i++) {
        fano_plane_tensor s = block_of(a, sample(i, scale)), t = block_of(b, sample(i, scale));
        double miss =
            fmax(cabs(s.xx - t.xx) / (1 + cabs(s.xx)), cabs(s.yy - t.yy) / (1 + cabs(s.yy)));
        double skew = cabs(s.tilt - sign * t.tilt) + cabs(s.gyration - sign * t.gyration);
        if (!(miss <= share && skew <= share * (1 + fmin(cabs(s.xx), cabs(s.yy)))))
            return false;
    }
    return true;
}

cplx fano_wave_eps(const fano_material *material, cplx k)
{
    if (!material->tensor)
        return fano_material_eps(material, k, NULL);
    cplx eps[2];
    double merits[2];
    fano_principal_eps(material->tensor, k, eps);
    for (int i = 0; i < 2; i++) {
        cplx index = csqrt(eps[i]);
        double decay = fabs(cimag(index));
        merits[i] = creal(index) > FANO_TRANSPARENT_RATIO * decay ? cabs(index) : -decay;
    }
    return eps[merits[1] > merits[0]];
}

cplx fano_face_eps(const fano_material *material, cplx k, int hand)
{
    if (!material->tensor)
        return fano_material_eps(material, k, NULL);
    fano_plane_tensor a = fano_tensor_coefficient(material->tensor, k, NULL, NULL);
    return 1 / (fano_mean_coefficient(a) + hand * a.gyration);
}

cplx fano_threshold_eps(const fano_material *material, cplx k, cplx *slope)
{
    if (!material->tensor)
        return fano_material_eps(material, k, slope);
    fano_plane_tensor d;
    fano_plane_tensor a =
        fano_tensor_coefficient(material->tensor, k, &(fano_tensor_variation){.k = 1}, &d);
    cplx inverse = 1 / fano_symmetric_determinant(a), eps = a.yy * inverse;
    if (slope)
        *slope = (d.yy - eps * fano_symmetric_change(a, d)) * inverse;
    return eps;
}

cplx fano_eps_along(const fano_material *material, const double direction[2], cplx k,
                    const fano_tensor_variation *by, cplx *change)
{
    if (!material->tensor) {
        cplx slope, eps = fano_material_eps(material, k, &slope);
        if (by)
            *change = slope * by->k + by->entries[FANO_XX];
        return eps;
    }
    fano_plane_tensor d, a = fano_tensor_coefficient(material->tensor, k, by, &d);
    cplx eps = 1 / fano_plane_along(a, direction[0], direction[1]);
    if (by)
        *change = -fano_plane_along(d, direction[0], direction[1]) * eps * eps;
    return eps;
}
