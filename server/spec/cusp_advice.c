#include "spec/cusp_advice.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "geometry/cusps.h"
#include "model/bounds.h"

enum { SAMPLES = 9 };

/* A film of width w and permittivity e, between e1 and e2, carries a plasmon whose wavenumber q has
 *   exp(-2 q w) = (e1 + e) (e2 + e) / ((e1 - e) (e2 - e)).
 * If the right side is at most 1 in size, that wave shortens without end as a cusp closes, and no
 * mesh resolves it. A metal rod on glass, or a rounded slit on glass, has no such wave. */
static bool spoils(const fano_problem *problem, const fano_cusp *cusp, double k)
{
    const fano_material *materials = problem->structure.materials;
    if (materials[cusp->inside].perfect_conductor)
        return false;
    double complex inside = fano_material_eps(&materials[cusp->inside], k, NULL);
    double ratio = 1;
    bool between_conductors = true;
    for (int i = 0; i < 2; i++) {
        const fano_material *outside = &materials[cusp->outside[i]];
        if (outside->perfect_conductor)
            continue;
        double complex eps = fano_material_eps(outside, k, NULL);
        ratio *= cabs(eps + inside) / cabs(eps - inside);
        between_conductors &= creal(eps) < 0;
    }
    return between_conductors || (problem->polarization == FANO_HZ && ratio <= 1);
}

static bool spoils_job(const fano_job *job, const fano_cusp *cusp)
{
    for (int i = 0; i < SAMPLES; i++)
        if (spoils(&job->problem, cusp,
                   job->span.low + (job->span.high - job->span.low) * i / (SAMPLES - 1)))
            return true;
    return false;
}

/* The pointer to the last curved shape whose box holds the cusp, or else to all of the geometry. */
static void locate(const fano_structure *s, const fano_cusp *cusp, char *pointer, size_t size)
{
    double slack = FANO_MIN_FEATURE * s->period;
    snprintf(pointer, size, "/geometry");
    for (size_t i = 0; i < s->shape_count; i++) {
        const fano_shape *shape = &s->shapes[i];
        double box[2][2];
        fano_shape_box(shape, s->period, box);
        double off = remainder(cusp->x - (box[0][0] + box[0][1]) / 2, s->period);
        if ((shape->type != FANO_POLYGON || shape->corner_radius > 0) &&
            fabs(off) <= (box[0][1] - box[0][0]) / 2 + slack && cusp->y >= box[1][0] - slack &&
            cusp->y <= box[1][1] + slack)
            snprintf(pointer, size, "/geometry/shapes/%zu", i);
    }
}

/* Without the rounding of the overlay. */
static double tidy(double coordinate, double period)
{
    return fabs(coordinate) < FANO_MIN_FEATURE * period ? 0 : coordinate;
}

void fano_advise_on_cusps(fano_reader *reader, const fano_job *job, double *work)
{
    const fano_structure *s = &job->problem.structure;
    fano_cusp *cusps = NULL;
    size_t count = 0;
    reader->no_memory |= fano_cusps_find(s, work, &cusps, &count) == FANO_NO_MEMORY;
    for (size_t i = 0; i < count; i++) {
        const fano_cusp *cusp = &cusps[i];
        if (!spoils_job(job, cusp))
            continue;
        char pointer[64];
        locate(s, cusp, pointer, sizeof pointer);
        fano_warn(reader, "cusp", pointer,
                  "`%s` tapers to a cusp between `%s` and `%s` at (%.6g, %.6g), where the job may "
                  "be slow and may not converge; let the two overlap, or leave a gap",
                  s->materials[cusp->inside].name, s->materials[cusp->outside[0]].name,
                  s->materials[cusp->outside[1]].name, tidy(cusp->x, s->period),
                  tidy(cusp->y, s->period));
        break;
    }
    free(cusps);
}
