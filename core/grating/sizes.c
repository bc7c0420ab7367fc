#include "grating/sizes.h"

#include <math.h>

#include "base/check.h"
#include "base/sort.h"
#include "grating/bulk_modes.h"
#include "grating/corner_scaling.h"
#include "grating/thresholds.h"
#include "mesh/build.h"
#include "model/bounds.h"

/* An edge spans at most this many radians of the periodic part w, whose wavenumbers exceed those of
 * u by up to pi. Elements of order 4 then give k to about 1e-5. */
static const double PHASE = 3.3;

/* The longest edge and the widest padding, in periods. */
static const double LONGEST = 0.5, PADDING = 0.25;

/* Unsymmetric triangles along an interface carry false eigenvalues where the ratio of eps is
 * between about -3 and -1/3. The mesh is mirrored within this factor of -1, for a margin. */
static const double MIRROR_CONTRAST = 4;

enum { COLUMNS = 13, SAMPLES = 2 * COLUMNS, MAX_TRIANGLES = 300000 };

/* Along the top of the area, or the real axis if that is lower, and then along its bottom. */
static cplx sample(const fano_grating *g, int index)
{
    const fano_box *box = &g->area.box;
    double low = fmax(box->re[0], 1e-3 * g->reach);
    double re = low + (box->re[1] - low) * (index % COLUMNS) / (COLUMNS - 1);
    fano_area exact = {g->area.region, *box, .margin = 0};
    return fano_area_clamp(&exact, CMPLX(re, index < COLUMNS ? 0 : box->im[0]));
}

/* The largest of the values, unless that is only so because of a pole beside one sample. */
static double peak(double values[SAMPLES])
{
    for (int i = 0; i < SAMPLES; i++)
        values[i] = isfinite(values[i]) ? values[i] : 0;
    qsort(values, SAMPLES, sizeof *values, fano_compare_doubles);
    return fmin(values[SAMPLES - 1], 3 * values[SAMPLES - 3]);
}

static cplx wavenumber(const fano_material *material, cplx k)
{
    return csqrt(fano_material_eps(material, k, NULL)) * k;
}

static bool is_damped(cplx eps)
{
    cplx index = csqrt(eps);
    return fabs(cimag(index)) > SKIN_DAMPING * creal(index);
}

bool fano_is_skin(const fano_material *material, cplx k)
{
    return is_damped(fano_material_eps(material, k, NULL));
}

static double bulk_wavenumber(const fano_grating *g, const fano_material *material)
{
    double values[SAMPLES] = {0};
    for (int i = 0; i < SAMPLES && !material->perfect_conductor; i++)
        if (!fano_is_skin(material, sample(g, i)))
            values[i] = cabs(wavenumber(material, sample(g, i)));
    return peak(values);
}

/* The same for the standing waves of an absorber, as far as they are worth resolving. */
static double absorber_wavenumber(const fano_grating *g, const fano_material *material)
{
    cplx points[FANO_MAX_BULK_POINTS];
    double most = 0;
    for (size_t i = fano_bulk_mode_points(g, material, points); i-- > 0;) {
        double q = cabs(wavenumber(material, points[i]));
        if (creal(points[i]) > ON_AXIS * cabs(points[i]) && q <= RESOLVED_BULK_WAVE)
            most = fmax(most, q);
    }
    return most;
}

void fano_grating_skin(const fano_grating *grating, const fano_material *material, double skin[2])
{
    double values[SAMPLES] = {0};
    double slowest = INFINITY;
    for (int i = 0; i < SAMPLES; i++) {
        cplx k = sample(grating, i);
        slowest = fmin(slowest, fabs(cimag(wavenumber(material, k))));
        if (fano_is_skin(material, k))
            values[i] = cabs(wavenumber(material, k));
    }
    double fastest = peak(values);
    skin[0] = fastest > 1 ? 1 / fastest : 0;
    skin[1] = fastest > 1 ? fmax(1 / fmax(slowest, 1), skin[0]) : 0;
}

static double size_for(const fano_grating *g, double beta)
{
    int order = g->settings.order;
    double given = g->settings.mesh_size;
    double own = fmin(LONGEST, PHASE / (beta + M_PI)) * (order > 0 && order < 4 ? order / 4.0 : 1);
    if (given > 0) /* the search on the first level counts on a mesh that resolves the waves */
        return order ? given : fmin(given, own);
    return own;
}

/* eps_a + eps_b, kept from 0. */
static cplx detuning(cplx a, cplx b)
{
    double least = LEAST_DETUNING * fmin(cabs(a), cabs(b));
    return cabs(a + b) < least ? least : a + b;
}

static double interface_size(const void *user, size_t a, size_t b)
{
    const fano_grating *g = user;
    double values[SAMPLES] = {0};
    bool plasmonic = g->equation->sign_changing && !g->materials[a].perfect_conductor &&
                     !g->materials[b].perfect_conductor;
    for (int i = 0; i < SAMPLES && plasmonic; i++) {
        cplx k = sample(g, i);
        cplx x = fano_material_eps(&g->materials[a], k, NULL);
        cplx y = fano_material_eps(&g->materials[b], k, NULL);
        cplx effective = x * y / detuning(x, y);
        /* No wave runs along the contact of two conductors, however short their skins are. */
        if (!is_damped(x) || !is_damped(y) || !is_damped(x * y / (x + y)))
            values[i] = cabs(k) * sqrt(cabs(effective));
    }
    return size_for(g, peak(values));
}

/* The plasmon of a thin gap or film: beta = ln(r_a r_b) / 2 width where it is electrostatic, with r
 * the faces' reflection, and (n k)^2 (1 + skin depths / width) between good conductors. */
static double strip_size(const void *user, size_t a, size_t inside, size_t b, double width)
{
    const fano_grating *g = user;
    const fano_material *walls[2] = {&g->materials[a], &g->materials[b]};
    double values[SAMPLES] = {0};
    for (int i = 0;
         i < SAMPLES && g->equation->sign_changing && !g->materials[inside].perfect_conductor;
         i++) {
        cplx k = sample(g, i);
        cplx core = fano_material_eps(&g->materials[inside], k, NULL);
        double electrostatic = 0;
        double depth = 0;
        for (int side = 0; side < 2; side++) {
            if (walls[side]->perfect_conductor)
                continue;
            cplx wall = fano_material_eps(walls[side], k, NULL);
            electrostatic += log(cabs((wall - core) / detuning(wall, core))) / (2 * width);
            if (fano_is_skin(walls[side], k) && !fano_is_skin(&g->materials[inside], k))
                depth += 1 / fmax(cabs(wavenumber(walls[side], k)), cabs(k * csqrt(core)));
        }
        double slowed = depth > 0 ? cabs(k * csqrt(core)) * sqrt(1 + depth / width) : 0;
        values[i] = hypot(fmax(electrostatic, 0), slowed);
    }
    return size_for(g, peak(values));
}

/* Whether the ratio of eps is near -1 at a sample, or passes -1 on the way to the next. */
static bool needs_mirror(const void *user, size_t a, size_t b)
{
    const fano_grating *g = user;
    double before = 0;
    for (int i = 0; i < SAMPLES; i++) {
        cplx k = sample(g, i);
        cplx x = fano_material_eps(&g->materials[a], k, NULL);
        cplx y = fano_material_eps(&g->materials[b], k, NULL);
        double sum = creal(x + y);
        if (fmax(creal(x / y), creal(y / x)) < -1 / MIRROR_CONTRAST ||
            (i % COLUMNS > 0 && sum * before < 0))
            return true;
        before = sum;
    }
    return false;
}

static bool has_black_hole_wave(const void *user, const fano_mesh_corner *corner)
{
    for (int i = 0; i < COLUMNS; i++)
        if (fano_corner_has_black_hole_wave(user, corner, sample(user, i)))
            return true;
    return false;
}

/* What an order that is left out adds to k falls as exp(-2 |zeta| padding). */
static void set_orders(fano_grating *g, const double waves[2])
{
    double digits = log(1e3 / g->settings.tolerance);
    double needed = 0;
    double open = 0;
    for (size_t side = 0; side < 2 && side < g->sides; side++) {
        needed = fmax(needed, hypot(digits / (2 * g->padding[side]), waves[side]));
        open = fmax(open, waves[side] * (1 + g->area.margin / g->reach));
    }
    int least = (int)floor(open / (2 * M_PI) + 0.5);
    g->orders = (int)fmin(ceil(needed / (2 * M_PI) - 0.5), FANO_MAX_DTN_ORDERS);
    if (g->settings.has_dtn_orders) {
        g->orders_raised = g->settings.dtn_orders < least;
        g->orders = g->settings.dtn_orders;
    }
    g->orders = g->orders < least ? least : g->orders;
}

fano_status fano_grating_mesh(fano_grating *grating, fano_error *error)
{
    fano_grating *g = grating;
    double *sizes;
    if (!FANO_NEW(g->resolved, g->material_count) || !FANO_NEW(sizes, g->material_count))
        return FANO_OUT_OF_MEMORY(error);
    for (size_t m = 0; m < g->material_count; m++) {
        double beta =
            fmax(bulk_wavenumber(g, &g->materials[m]), absorber_wavenumber(g, &g->materials[m]));
        sizes[m] = size_for(g, beta);
        g->resolved[m] = fmax(beta, PHASE / sizes[m] - M_PI);
    }
    double waves[2];
    for (size_t side = 0; side < 2; side++) {
        waves[side] = bulk_wavenumber(g, &g->materials[g->outside[side]]);
        g->padding[side] = g->settings.padding > 0 ? g->settings.padding
                                                   : M_PI / fmax(waves[side], M_PI / PADDING);
    }
    set_orders(g, waves);
    fano_mesh_request request = {
        .padding_above = g->padding[0],
        .padding_below = g->padding[1],
        .bulk_size = sizes,
        .user = g,
        .interface_size = interface_size,
        .strip_size = strip_size,
        .has_black_hole_wave = g->equation->sign_changing ? has_black_hole_wave : NULL,
        .needs_mirror = g->equation->sign_changing ? needs_mirror : NULL,
        .max_triangles = MAX_TRIANGLES,
        .unmirrored = !g->equation->sign_changing,
    };
    fano_status status = fano_mesh_build(&g->problem->structure, &request, &g->mesh, error);
    free(sizes);
    return status;
}
