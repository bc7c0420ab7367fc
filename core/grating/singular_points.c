#include "grating/singular_points.h"

#include <math.h>
#include <string.h>

#include "base/check.h"
#include "grating/bulk_modes.h"
#include "grating/gaps.h"
#include "grating/rational.h"
#include "grating/tensor_points.h"
#include "grating/tensors.h"
#include "grating/thresholds.h"
#include "mesh/contacts.h"

/* sum weight eps, or sum weight / eps. */
typedef struct blend {
    const fano_grating *grating;
    int count;
    int material[FANO_MAX_SECTORS];
    double weight[FANO_MAX_SECTORS];
    bool inverse;
    const fano_mesh_corner *corner; /* whose thresholds are its zeros, or NULL */
} blend;

static cplx blend_value(const void *user, cplx k, cplx *slope)
{
    const blend *b = user;
    cplx sum = 0;
    *slope = 0;
    for (int i = 0; i < b->count; i++) {
        cplx own;
        cplx eps = fano_material_eps(&b->grating->materials[b->material[i]], k, &own);
        sum += b->weight[i] * (b->inverse ? 1 / eps : eps);
        *slope += b->weight[i] * (b->inverse ? -own / (eps * eps) : own);
    }
    return sum;
}

static void blend_add(blend *b, int material, double weight)
{
    int at = 0;
    while (at < b->count && b->material[at] != material)
        at++;
    b->count += at == b->count;
    b->material[at] = material;
    b->weight[at] += weight;
}

/* Add a disk, unless an earlier one holds it. */
static fano_status leave_out(fano_grating *g, cplx center, double radius, fano_reason reason)
{
    for (size_t i = 0; i < g->excluded_count; i++)
        if (cabs(g->excluded[i].center - center) + radius <= 1.001 * g->excluded[i].radius)
            return FANO_OK;
    size_t count = g->excluded_count;
    if (!FANO_APPEND(g->excluded_reasons, count) || !FANO_APPEND(g->excluded, g->excluded_count))
        return FANO_NO_MEMORY;
    g->excluded[count - 1] = (fano_disk){center, radius};
    g->excluded_reasons[count - 1] = reason;
    return FANO_OK;
}

/* The same, shrunk to keep out of the region if it can. */
static fano_status exclude(fano_grating *g, cplx center, double radius, fano_reason reason)
{
    double away = fano_area_distance(&g->area, center);
    if (!(away < FAR_AWAY * g->reach))
        return FANO_OK;
    bool on_axis = creal(center) == 0;
    bool eddy_currents = on_axis && center != 0 && away < AXIS_MARGINS * g->area.margin;
    if (away > (on_axis ? LEAST_SHRUNK_ON_AXIS : LEAST_SHRUNK) * radius && !eddy_currents)
        radius = fmin(radius, (center == 0 ? SHRUNK_ORIGIN_REACH : SHRUNK_REACH) * away);
    return leave_out(g, center, radius, reason);
}

/* The caller frees *zeros. */
/* NOLINTNEXTLINE(misc-no-recursion): the poles of 1 / eps are the zeros of eps */
static fano_status blend_zeros(const blend *b, cplx **zeros, size_t *count)
{
    fano_status status = FANO_OK;
    const fano_grating *g = b->grating;
    size_t most = 0;
    for (int i = 0; i < b->count; i++)
        most += 2 * g->materials[b->material[i]].oscillator_count;
    FANO_HAVE(*zeros = fano_matrix(most, 2));
    cplx *poles = *zeros + most;
    fano_rational f = {blend_value, b, poles, 0, 0, g->reach};
    for (int i = 0; i < b->count; i++) {
        if (!b->inverse) {
            f.pole_count +=
                fano_material_poles(&g->materials[b->material[i]], poles + f.pole_count);
            continue;
        }
        cplx *own = NULL;
        size_t own_count = 0;
        status = blend_zeros(&(blend){g, 1, {b->material[i]}, {1}, false, NULL}, &own, &own_count);
        for (size_t j = 0; j < own_count; j++)
            poles[f.pole_count++] = own[j];
        free(own);
        FANO_TRY(status);
    }
    *count = fano_rational_zeros(&f, *zeros);
done:
    return status;
}

/* The distance from a zero of the sum at which it has grown to `size`; or, if that is 0, to
 * LEAST_DETUNING of its terms. */
static double reach_of(const blend *b, cplx zero, double size)
{
    cplx slope;
    blend_value(b, zero, &slope);
    cplx eps = fano_material_eps(&b->grating->materials[b->material[0]], zero, NULL);
    return (size > 0 ? size : LEAST_DETUNING * cabs(b->inverse ? 1 / eps : eps)) / cabs(slope);
}

/* With a tensor, the points that take the place of those zeros. */
static fano_status tensor_points(const blend *b, fano_singular_points *points)
{
    if (b->corner)
        return b->inverse ? fano_tensor_corner_thresholds(b->grating, b->corner, points) : FANO_OK;
    return b->count == 1 ? fano_tensor_zeros(b->grating, b->material[0], FANO_DETERMINANT, points)
                         : fano_tensor_plasmon_limits(b->grating, b->material, points);
}

/* The zeros with their reach. The caller frees the list. */
static fano_status blend_points(const blend *b, double size, fano_singular_points *points)
{
    if (fano_holds_tensor(b->grating, b->material, b->count))
        return tensor_points(b, points);
    cplx *zeros = NULL;
    size_t count = 0;
    fano_status status = blend_zeros(b, &zeros, &count);
    for (size_t i = 0; i < count && status == FANO_OK; i++)
        status = fano_singular_points_add(points, zeros[i], reach_of(b, zeros[i], size));
    free(zeros);
    return status;
}

/* Frees the list. `status` is that of its making. */
static fano_status exclude_points(fano_grating *g, fano_status status, fano_singular_points *points,
                                  double share, fano_reason reason)
{
    for (size_t i = 0; i < points->count && status == FANO_OK; i++) {
        fano_singular_point point = points->items[i];
        status = exclude(g, point.k, fmin(point.reach, share * cabs(point.k)), reason);
    }
    free(points->items);
    return status;
}

static fano_status add_zeros(fano_grating *g, const blend *b, double size, double share,
                             fano_reason reason)
{
    fano_singular_points points = {0};
    return exclude_points(g, blend_points(b, size, &points), &points, share, reason);
}

/* With gyration, a plane wave's eps has poles that no entry has. */
static fano_status add_hybrid_poles(fano_grating *g, size_t m)
{
    const fano_tensor *tensor = g->materials[m].tensor;
    fano_singular_points points = {0};
    if (!tensor || !fano_form_of(tensor, 1).gyrotropic)
        return FANO_OK;
    return exclude_points(g, fano_tensor_zeros(g, (int)m, FANO_SYMMETRIC_DETERMINANT, &points),
                          &points, POLE_RADII[1], FANO_PERMITTIVITY_POLE);
}

static fano_status add_branches(fano_grating *g, const blend *b, size_t kind, bool thresholds)
{
    fano_status status = FANO_OK;
    fano_singular_points points = {0};
    FANO_TRY(blend_points(b, 0, &points));
    for (size_t i = 0; i < points.count; i++) {
        cplx zero = points.items[i].k;
        if (creal(zero) <= SAME_THRESHOLD * cabs(zero) ||
            !(fano_area_distance(&g->area, zero) < FAR_AWAY * g->reach))
            continue;
        fano_corner_branch *branch = FANO_APPEND(g->corner_branches, g->corner_branch_count);
        FANO_HAVE(branch);
        *branch =
            (fano_corner_branch){zero, kind, true, thresholds ? b->count : 0,
                                 .detour = thresholds ? 0 : PLASMON_DETOUR * points.items[i].reach};
        memcpy(branch->materials, b->material, sizeof b->material);
        if (thresholds) {
            FANO_HAVE(FANO_APPEND(g->corner_thresholds, g->corner_threshold_count));
            g->corner_thresholds[g->corner_threshold_count - 1] = zero;
        }
    }
done:
    free(points.items);
    return status;
}

static fano_status add_poles(fano_grating *g, const fano_material *material)
{
    fano_status status = FANO_OK;
    for (size_t j = 0; j < material->oscillator_count; j++) {
        fano_material one = {.oscillators = material->oscillators + j, .oscillator_count = 1};
        const fano_oscillator *o = one.oscillators;
        cplx poles[2];
        fano_material_poles(&one, poles);
        for (int i = 0; i < 2; i++) {
            double size = cabs(poles[i]);
            double residue = cabs(o->strength - I * o->skew * poles[i]) / cabs(poles[0] - poles[1]);
            double share =
                fmin(fmax(residue * size / RESOLVED_EIGENVALUE, POLE_RADII[0]), POLE_RADII[1]);
            /* A conductor's eddy currents lie all the way from its pole to 0. */
            if (size > 0)
                FANO_TRY(exclude(g, poles[i], (o->frequency2 == 0 ? 1 : share) * size,
                                 FANO_PERMITTIVITY_POLE));
        }
    }
done:
    return status;
}

static fano_status add_bulk_modes(fano_grating *g, size_t m)
{
    fano_status status = FANO_OK;
    cplx points[FANO_MAX_BULK_POINTS];
    for (size_t i = fano_bulk_mode_points(g, &g->materials[m], points); i-- > 0;) {
        cplx k = points[i];
        if (cabs(csqrt(fano_material_eps(&g->materials[m], k, NULL)) * k) >
            g->resolved[g->labels[m]])
            FANO_TRY(exclude(g, k, BULK_RADIUS * cabs(k), FANO_BULK_MODES));
    }
done:
    return status;
}

static fano_status add_interfaces(fano_grating *g)
{
    fano_status status = FANO_OK;
    int count = (int)g->material_count;
    bool *touching = fano_mesh_contacts(g->mesh, g->material_count);
    FANO_HAVE(touching);
    for (int a = 0; a < count; a++)
        for (int b = 0; b < a; b++)
            if (touching[a * count + b])
                FANO_TRY(add_zeros(g, &(blend){g, 2, {a, b}, {1, 1}, false, NULL}, 0,
                                   PLASMON_RADIUS, FANO_SURFACE_PLASMON_LIMIT));
done:
    free(touching);
    return status;
}

/* A perfect conductor is a wall, and the sectors between two walls act on their own. */
static fano_status add_corner(fano_grating *g, size_t kind)
{
    fano_status status = FANO_OK;
    const fano_mesh_corner *corner = &g->mesh->corners[g->exemplars[kind]];
    int n = corner->sector_count;
    int wall = 0;
    while (wall < n && corner->material[wall] >= 0)
        wall++;
    if (n == 2 && fabs(corner->angle[0] - M_PI) < STRAIGHT)
        return FANO_OK;
    blend b = {.grating = g, .corner = corner};
    for (int i = 1; i <= n; i++) {
        int s = (wall + i) % n;
        blend faces = {g,      2,     {corner->material[s], corner->material[(s + 1) % n]},
                       {1, 1}, false, NULL};
        if (!g->layered[kind] && faces.material[0] >= 0 && faces.material[1] >= 0 &&
            (n > 2 || s == 0))
            FANO_TRY(add_branches(g, &faces, kind, false));
        if (corner->material[s] >= 0)
            blend_add(&b, corner->material[s], corner->angle[s]);
        if (corner->material[s] >= 0 && i < n)
            continue;
        for (int inverse = wall < n; inverse < 2 && b.count > 1; inverse++) {
            b.inverse = inverse;
            FANO_TRY(g->layered[kind]
                         ? add_zeros(g, &b, 0, CRITICAL_RADIUS, FANO_CORNER_CRITICAL_POINT)
                         : add_branches(g, &b, kind, true));
        }
        b = (blend){.grating = g, .corner = corner};
    }
    fano_singular_points points = {0};
    FANO_TRY(exclude_points(g, fano_handed_corner_gaps(g, corner, &points), &points, 1,
                            FANO_HANDED_CORNER));
done:
    return status;
}

/* The mesh counts on these disks as they are, so none may shrink. */
static fano_status add_sheet_gaps(fano_grating *g)
{
    fano_status status = FANO_OK;
    for (size_t i = 0; g->sheets.count && i < g->sheets.gap_count; i++)
        if (g->sheets.gaps[i].needed)
            FANO_TRY(leave_out(g, g->sheets.gaps[i].disk.center, g->sheets.gaps[i].disk.radius,
                               FANO_SHEET_WAVE_LIMIT));
done:
    return status;
}

fano_status fano_grating_exclude_singular_points(fano_grating *grating)
{
    fano_status status = FANO_OK;
    fano_grating *g = grating;
    FANO_TRY(exclude(g, 0, ORIGIN_RADIUS * g->reach, FANO_ZERO_FREQUENCY));
    for (size_t m = 0; m < g->material_count; m++) {
        FANO_TRY(add_poles(g, &g->materials[m]));
        FANO_TRY(add_hybrid_poles(g, m));
    }
    for (size_t m = 0; m < g->material_count; m++)
        FANO_TRY(add_bulk_modes(g, m));
    FANO_TRY(add_sheet_gaps(g));
    if (!g->equation->sign_changing)
        goto done;
    FANO_TRY(add_interfaces(g));
    for (size_t m = 0; m < g->material_count; m++)
        FANO_TRY(add_zeros(g, &(blend){g, 1, {(int)m}, {1}, false, NULL}, ZERO_EPS, EPS_ZERO_RADIUS,
                           FANO_PERMITTIVITY_ZERO));
    for (size_t kind = 0; kind < g->kind_count; kind++)
        FANO_TRY(add_corner(g, kind));
done:
    return status == FANO_OK ? fano_grating_merge_gaps(g) : status;
}
