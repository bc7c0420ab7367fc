/* A tensor is passive where (eps - eps^H) / 2i has no negative eigenvalue. Its parts are the
 * imaginary parts of those of a fano_plane_tensor. */
#include "model/check_tensor.h"

#include <math.h>

#include "model/bounds.h"
#include "model/check_parameters.h"
#include "model/incidence.h"
#include "model/tensor.h"

enum { EVEN_STEPS = 64, LINE_STEPS = 12 };

static const char *entry_fault(const fano_material *entry, bool diagonal)
{
    if (!entry)
        return diagonal ? "a tensor needs xx, yy and zz" : NULL;
    if (entry->perfect_conductor || entry->sheet || entry->tensor)
        return "each entry of a tensor must be a plain permittivity";
    return entry->oscillator_count == 0 && entry->eps_inf == 0 ? NULL : fano_material_fault(entry);
}

const char *fano_tensor_fault(const fano_tensor *tensor)
{
    const char *fault = entry_fault(tensor->zz, true);
    for (int i = 0; i < FANO_BLOCK_ENTRIES && !fault; i++)
        fault = entry_fault(fano_tensor_entry(tensor, i), i < FANO_XY);
    if (fault)
        return fault;
    if (!isfinite(tensor->angle))
        return "its angle is not a number";
    if (fano_block_oscillators(tensor) > FANO_MAX_OSCILLATORS)
        return "xx, yy, xy and yx together have more oscillators than the limit for one material";
    if (tensor->zz->oscillator_count == 0 && cabs(tensor->zz->eps_inf) < FANO_MIN_EPS)
        return "its zz is zero, which leaves the field undetermined";
    fano_plane_tensor t = fano_tensor_block(tensor, CMPLX(0.8, 0.6), NULL, NULL);
    double size = cabs(t.xx) + cabs(t.yy) + cabs(t.tilt) + cabs(t.gyration);
    if (fano_block_oscillators(tensor) > 0)
        return NULL;
    if (!(cabs(fano_plane_determinant(t)) > FANO_MIN_EPS * size))
        return "xx yy - xy yx is zero, which leaves the field undetermined";
    if (!(cabs(fano_symmetric_determinant(t)) > FANO_MIN_EPS * size))
        return "the determinant of its symmetric part is zero, which makes a wave infinitely short";
    return NULL;
}

/* The least value of a function of real k, from samples that are even over the span and dense
 * across each entry's lines. */
typedef struct least {
    const fano_tensor *tensor;
    double (*function)(const fano_tensor *tensor, double k);
    fano_span span;
    double value, where;
} least;

static void try_at(least *l, double k)
{
    double value = k > 0 && k >= l->span.low && k <= l->span.high ? l->function(l->tensor, k) : NAN;
    if (value < l->value) {
        l->value = value;
        l->where = k;
    }
}

static least least_of(const fano_tensor *tensor, double (*function)(const fano_tensor *, double),
                      fano_span span)
{
    least l = {tensor, function, span, INFINITY, NAN};
    bool varies = fano_block_oscillators(tensor) + tensor->zz->oscillator_count > 0;
    try_at(&l, span.high);
    for (int i = 0; i < EVEN_STEPS && varies && span.low < span.high; i++)
        try_at(&l, span.low + (span.high - span.low) * i / EVEN_STEPS);
    for (int i = 0; i <= FANO_BLOCK_ENTRIES; i++) {
        const fano_material *entry =
            i < FANO_BLOCK_ENTRIES ? fano_distinct_entry(tensor, i) : tensor->zz;
        for (size_t j = 0; entry && j < entry->oscillator_count; j++) {
            double frequency = sqrt(entry->oscillators[j].frequency2);
            double width = fmax(fabs(entry->oscillators[j].damping) / 2, 1e-9 * frequency);
            for (int step = -LINE_STEPS; step < LINE_STEPS; step++)
                try_at(&l, frequency + width * sinh((step + 0.5) / 3));
        }
    }
    return l;
}

/* The least eigenvalue of the loss, as a share of the entries' size. */
static double relative_loss(const fano_tensor *tensor, double k)
{
    fano_plane_tensor t = fano_tensor_block(tensor, k, NULL, NULL);
    double spread = hypot(cimag(t.xx - t.yy) / 2, hypot(cimag(t.tilt), cimag(t.gyration)));
    double size = cabs(t.xx) + cabs(t.yy) + cabs(t.tilt) + cabs(t.gyration);
    cplx zz = fano_material_eps(tensor->zz, k, NULL);
    return fmin((cimag(t.xx + t.yy) / 2 - spread) / size, cimag(zz) / cabs(zz));
}

bool fano_tensor_gain(const fano_tensor *tensor, fano_span span, double *where)
{
    least l = least_of(tensor, relative_loss, span);
    *where = l.where;
    return l.value < -FANO_GAIN_ROUNDING;
}

static double least_real_eps(const fano_tensor *tensor, double k)
{
    cplx eps[2];
    fano_principal_eps(tensor, k, eps);
    return fmin(creal(eps[0]), creal(eps[1]));
}

static double losslessness(const fano_tensor *tensor, double k)
{
    return !fano_tensor_is_lossy(tensor, k);
}

double fano_tensor_least_eps(const fano_tensor *tensor, fano_span span, bool *lossy)
{
    *lossy = least_of(tensor, losslessness, span).value == 0;
    return least_of(tensor, least_real_eps, span).value;
}

/* The energy of the wave (x, y) moves along y as y + slant x does. */
static double slant(const fano_tensor *tensor, double k)
{
    fano_plane_tensor t = fano_tensor_block(tensor, k, NULL, NULL);
    return creal(t.tilt / t.yy);
}

static double opposite_slant(const fano_tensor *tensor, double k)
{
    return -slant(tensor, k);
}

void fano_check_rays(const fano_problem *problem, fano_span span, const double *angles,
                     size_t count, fano_faults *faults)
{
    if (!angles && !problem->angles)
        return;
    const fano_tensor *tensor = fano_incidence_of(problem, 0).material->tensor;
    if (!tensor)
        return;
    double limits[2]; /* of negative and of positive angles */
    for (int positive = 0; positive < 2; positive++) {
        least l = least_of(tensor, positive == problem->from_below ? slant : opposite_slant, span);
        limits[positive] = atan2(1, -l.value) * 180 / M_PI;
    }
    for (size_t i = 0; i < (angles ? count : problem->kappa_count); i++) {
        double angle = angles ? angles[i] : problem->angles[i] * 180 / M_PI;
        if (fabs(angle) < limits[angle > 0])
            continue;
        fano_fault(faults, FANO_INVALID, angles ? "/spectrum/angle" : "/angle", "",
                   "must lie between %.2f and %.2f degrees: the lit half-space is a tilted tensor, "
                   "in which a wave at %g degrees carries its energy away from the structure",
                   -fmin(limits[0], 90), fmin(limits[1], 90), angle);
        return;
    }
}
