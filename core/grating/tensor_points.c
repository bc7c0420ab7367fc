/* Plasmon limits and corner thresholds hold roots and logarithms of the entries, so they are not
 * the zeros of a rational function. The secant method looks for them from lines through the area,
 * and from rings around each point near which a tensor or its neighbour changes fast. */
#include "grating/tensor_points.h"

#include <math.h>

#include "base/check.h"
#include "grating/rational.h"
#include "grating/tensor_wedge.h"
#include "grating/thresholds.h"
#include "model/bounds.h"

enum { LINE_POINTS = 48, LINES = 3, RING_POINTS = 8, RINGS = 4, EVERY = 8, SECANT_STEPS = 40 };

fano_status fano_singular_points_add(fano_singular_points *points, cplx k, double reach)
{
    fano_singular_point *point = FANO_APPEND(points->items, points->count);
    if (!point)
        return FANO_NO_MEMORY;
    *point = (fano_singular_point){k, reach};
    return FANO_OK;
}

typedef struct of_block {
    const fano_tensor *tensor;
    fano_block_function function;
    const double *direction;
} of_block;

static cplx block_value(const void *user, cplx k, cplx *slope)
{
    const of_block *f = user;
    fano_plane_tensor d, t = fano_tensor_block(f->tensor, k, &(fano_tensor_variation){.k = 1}, &d);
    if (f->function == FANO_ALONG_DIRECTION && f->direction) {
        *slope = fano_plane_along(d, f->direction[0], f->direction[1]);
        return fano_plane_along(t, f->direction[0], f->direction[1]);
    }
    if (f->function == FANO_SYMMETRIC_DETERMINANT)
        t.gyration = 0;
    *slope = fano_symmetric_change(t, d) - 2 * t.gyration * d.gyration;
    return fano_plane_determinant(t);
}

size_t fano_block_zeros(const fano_material *material, fano_block_function function,
                        const double direction[2], double scale, cplx *zeros)
{
    cplx poles[4 * FANO_MAX_OSCILLATORS];
    size_t count = fano_material_poles(material, poles);
    size_t order = function == FANO_ALONG_DIRECTION ? 1 : 2;
    const fano_tensor *t = material->tensor;
    if (order == 2 && t->xx != t->yy && !t->xy && !t->yx)
        order = 1; /* xx yy */
    if (order == 2)
        fano_material_poles(material, poles + count);
    cplx all[4 * FANO_MAX_OSCILLATORS];
    fano_rational f = {block_value, &(of_block){t, function, direction}, poles, order * count, 0,
                       scale};
    size_t kept = 0;
    for (size_t i = fano_rational_zeros(&f, all); i-- > 0;) {
        bool known = false; /* a double zero, or one that only cancels a double pole */
        for (size_t j = 0; j < count; j++)
            known = known || cabs(all[i] - poles[j]) <= SAME_ZERO * (cabs(all[i]) + 1e-3 * scale);
        for (size_t j = 0; j < kept; j++)
            known = known || cabs(all[i] - zeros[j]) <= SAME_ZERO * cabs(all[i]);
        if (!known)
            zeros[kept++] = all[i];
    }
    return kept;
}

static double reach_of(const fano_tensor *tensor, fano_block_function function, cplx zero)
{
    double size = cabs(zero);
    if (function == FANO_SYMMETRIC_DETERMINANT) {
        cplx eps[2];
        fano_principal_eps(tensor, zero * (1 + I * POLE_RADII[0]), eps);
        double residue = fmax(cabs(eps[0]), cabs(eps[1])) * POLE_RADII[0] * size;
        return fmax(residue * size / RESOLVED_EIGENVALUE, POLE_RADII[0]) * size;
    }
    cplx slope;
    block_value(&(of_block){tensor, function, NULL}, zero, &slope);
    fano_plane_tensor t = fano_tensor_block(tensor, zero, NULL, NULL);
    return ZERO_EPS * fmax(cabs(t.xx + t.yy), ZERO_EPS) / cabs(slope);
}

fano_status fano_tensor_zeros(const fano_grating *grating, int material,
                              fano_block_function function, fano_singular_points *points)
{
    fano_status status = FANO_OK;
    const fano_material *own = &grating->materials[material];
    cplx zeros[4 * FANO_MAX_OSCILLATORS];
    size_t count = fano_block_zeros(own, function, NULL, grating->reach, zeros);
    for (size_t i = 0; i < count && status == FANO_OK; i++)
        status =
            fano_singular_points_add(points, zeros[i], reach_of(own->tensor, function, zeros[i]));
    return status;
}

typedef struct analytic {
    const fano_grating *grating;
    const int *materials;
    int count;
    const fano_mesh_corner *corner; /* or NULL, for the face between two materials */
    int hand;                       /* at a corner, 1 for an exponent of 0 and 0 for a threshold */
    fano_singular_points *points;
} analytic;

static cplx face_eps(const analytic *f, int side, cplx k)
{
    return fano_face_eps(&f->grating->materials[f->materials[side]], k, side ? -f->hand : f->hand);
}

static cplx value_at(const analytic *f, cplx k)
{
    if (!f->corner)
        return face_eps(f, 0, k) + face_eps(f, 1, k);
    fano_wedge w = fano_wedge_at(f->grating, f->corner, k);
    return f->hand ? fano_tensor_mismatch(&w, NEARLY_ZERO_EXPONENT) : fano_tensor_discriminant(&w);
}

/* Keep a new one, unless the function only jumps there. */
static fano_status keep(const analytic *f, cplx zero, double step)
{
    for (size_t i = 0; i < f->points->count; i++)
        if (cabs(f->points->items[i].k - zero) <= SAME_THRESHOLD * cabs(zero))
            return FANO_OK;
    cplx value = value_at(f, zero), ahead = value_at(f, zero + step);
    if (!(cabs(value) <= TRUE_ZERO * fmin(cabs(ahead), cabs(value_at(f, zero - step)))))
        return FANO_OK;
    double size = f->corner ? INFINITY : LEAST_DETUNING * cabs(face_eps(f, 0, zero));
    return fano_singular_points_add(f->points, zero, size * step / cabs(ahead));
}

/* `spacing` is that of the starts around this one. */
static fano_status follow(const analytic *f, cplx start, cplx value, double spacing)
{
    cplx k[2] = {start, start + CMPLX(0.01, 0.01) * spacing}, values[2] = {value};
    for (int i = 0; i < SECANT_STEPS; i++) {
        values[1] = value_at(f, k[1]);
        cplx move = values[1] * (k[1] - k[0]) / (values[1] - values[0]);
        double size = cabs(move);
        if (!(fano_area_distance(&f->grating->area, k[1]) < f->grating->reach) || !isfinite(size))
            break;
        k[0] = k[1];
        values[0] = values[1];
        k[1] -= move * fmin(1, EVERY * spacing / size);
        if (size < FOUND_ZERO * cabs(k[1]))
            return keep(f, k[1], ZERO_NEIGHBOUR * cabs(k[1]));
    }
    return FANO_OK;
}

/* From each dip along a row of points, and from a few besides. */
static fano_status follow_row(const analytic *f, const cplx *ks, int count)
{
    fano_status status = FANO_OK;
    cplx values[LINE_POINTS];
    for (int i = 0; i < count; i++)
        values[i] = value_at(f, ks[i]);
    for (int i = 0; i < count && status == FANO_OK; i++)
        if (i % EVERY == EVERY / 2 ||
            cabs(values[i]) <=
                fmin(cabs(values[(i + 1) % count]), cabs(values[(i + count - 1) % count])))
            status = follow(f, ks[i], values[i], cabs(ks[1] - ks[0]));
    return status;
}

static fano_status follow_rings(const analytic *f, const cplx *centers, size_t count)
{
    fano_status status = FANO_OK;
    for (const cplx *center = centers; center < centers + count; center++)
        for (int ring = 0; ring < RINGS && status == FANO_OK; ring++) {
            double radius = WIDEST_RING * cabs(*center) * pow(RING_RATIO, -ring);
            cplx ks[RING_POINTS];
            for (int i = 0; i < RING_POINTS; i++)
                ks[i] = *center + radius * cexp(2 * M_PI * I * (i + 0.5) / RING_POINTS);
            if (fano_area_distance(&f->grating->area, *center) < WIDEST_RING * cabs(*center))
                status = follow_row(f, ks, RING_POINTS);
        }
    return status;
}

static fano_status find_zeros(const analytic *f)
{
    fano_status status = FANO_OK;
    const fano_grating *g = f->grating;
    bool dispersive = false;
    for (int i = 0; i < f->count; i++) {
        const fano_material *material = f->materials[i] < 0 ? NULL : &g->materials[f->materials[i]];
        if (!material || material->oscillator_count == 0)
            continue;
        dispersive = true;
        cplx centers[4 * FANO_MAX_OSCILLATORS];
        FANO_TRY(follow_rings(f, centers, fano_material_poles(material, centers)));
        if (material->tensor)
            FANO_TRY(follow_rings(
                f, centers, fano_block_zeros(material, FANO_DETERMINANT, NULL, g->reach, centers)));
    }
    fano_box box = fano_box_widened(g->area.box, g->area.margin);
    double low = fmax((1 - WIDEST_RING) * box.re[0], ORIGIN_RADIUS * g->reach);
    double high = (1 + WIDEST_RING) * box.re[1], top = fmax(box.im[1], g->area.margin);
    for (int line = 0; line < LINES && dispersive; line++) {
        cplx ks[LINE_POINTS];
        for (int i = 0; i < LINE_POINTS; i++)
            ks[i] = CMPLX(low + (high - low) * i / (LINE_POINTS - 1),
                          top + (box.im[0] - top) * line / (LINES - 1));
        FANO_TRY(follow_row(f, ks, LINE_POINTS));
    }
done:
    return status;
}

fano_status fano_tensor_plasmon_limits(const fano_grating *grating, const int materials[2],
                                       fano_singular_points *points)
{
    fano_status status = find_zeros(&(analytic){grating, materials, 2, NULL, 1, points});
    if (status == FANO_OK && grating->gyrotropic)
        status = find_zeros(&(analytic){grating, materials, 2, NULL, -1, points});
    return status;
}

fano_status fano_tensor_corner_thresholds(const fano_grating *grating,
                                          const fano_mesh_corner *corner,
                                          fano_singular_points *points)
{
    return find_zeros(
        &(analytic){grating, corner->material, corner->sector_count, corner, 0, points});
}

fano_status fano_handed_corner_gaps(const fano_grating *grating, const fano_mesh_corner *corner,
                                    fano_singular_points *points)
{
    if (!grating->gyrotropic || !fano_wedge_at(grating, corner, I * grating->reach).handed)
        return FANO_OK;
    fano_status status =
        find_zeros(&(analytic){grating, corner->material, corner->sector_count, corner, 1, points});
    for (fano_singular_point *p = points->items; p < points->items + points->count; p++) {
        const cplx zero = p->k;
        double least = HANDED_RADII[1] * cabs(zero);
        p->reach = CRITICAL_RADIUS * cabs(zero);
        for (size_t i = 0; i < grating->corner_threshold_count; i++) {
            double reach = HANDED_REACH * cabs(grating->corner_thresholds[i] - zero);
            if (reach < least)
                *p = (fano_singular_point){grating->corner_thresholds[i],
                                           fmax(least = reach, HANDED_RADII[0] * cabs(zero))};
        }
    }
    return status;
}
