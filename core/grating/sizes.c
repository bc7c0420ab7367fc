#include "grating/sizes.h"

#include <math.h>

#include "base/check.h"
#include "base/sort.h"
#include "grating/bulk_modes.h"
#include "grating/corner_scaling.h"
#include "grating/sheet_gaps.h"
#include "grating/sheet_waves.h"
#include "grating/stack_plan.h"
#include "grating/tensor_orders.h"
#include "grating/tensor_sizes.h"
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
static const double MIRROR_CONTRAST = 3.3;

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
    return csqrt(fano_wave_eps(material, k)) * k;
}

bool fano_is_damped(cplx eps)
{
    cplx index = csqrt(eps);
    return fabs(cimag(index)) > SKIN_DAMPING * creal(index);
}

bool fano_is_skin(const fano_material *material, cplx k)
{
    return fano_is_damped(fano_wave_eps(material, k));
}

static double bulk_wavenumber(const fano_grating *g, const fano_material *material)
{
    double values[SAMPLES] = {0};
    for (int i = 0; i < SAMPLES && !material->perfect_conductor; i++)
        if (!fano_is_skin(material, sample(g, i)))
            values[i] = fano_fastest_wave(g, material, sample(g, i));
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
            values[i] = fano_fastest_wave(grating, material, k);
    }
    double fastest = peak(values);
    skin[0] = fastest > 1 ? 1 / fastest : 0;
    skin[1] = fastest > 1 ? fmax(1 / fmax(slowest, 1), skin[0]) : 0;
}

/* A field that decays along x varies that much faster across it. */
static double size_for(const fano_grating *g, double beta)
{
    double decay = g->use.attenuation;
    double periodic = hypot(beta, decay) + hypot(fmax(g->use.widest_kappa, M_PI), decay);
    int order = g->settings.order;
    double given = g->settings.mesh_size;
    double own = fmin(LONGEST, PHASE / periodic) * (order > 0 && order < 4 ? order / 4.0 : 1);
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

/* No wave runs along the contact of two conductors, however short their skins are. */
double fano_plasmon_wavenumber(cplx a, cplx b, cplx k)
{
    if (fano_is_damped(a) && fano_is_damped(b) && fano_is_damped(a * b / (a + b)))
        return 0;
    return cabs(k) * sqrt(cabs(a * b / detuning(a, b)));
}

static double interface_size(const void *user, size_t a, size_t b)
{
    const fano_grating *g = user;
    double values[SAMPLES] = {0};
    bool plasmonic = g->equation->sign_changing && !g->materials[a].perfect_conductor &&
                     !g->materials[b].perfect_conductor;
    const fano_material *one = &g->materials[a], *other = &g->materials[b];
    for (int i = 0; i < SAMPLES && (plasmonic || one->tensor || other->tensor); i++) {
        cplx k = sample(g, i), eps[2];
        values[i] = fmax(fano_conductor_wave(one, k), fano_conductor_wave(other, k));
        for (int hand = 0; hand < fano_hands(one, other) && plasmonic; hand++) {
            fano_face_pair(one, other, k, hand, eps);
            values[i] = fmax(values[i], fano_plasmon_wavenumber(eps[0], eps[1], k));
        }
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

/* |eps_wall / eps_core| if the wall can confine a plasmon to the core, and otherwise 0. */
static double confinement(const fano_grating *g, size_t wall, size_t core, cplx k)
{
    if (g->materials[wall].perfect_conductor)
        return INFINITY;
    cplx ratio = fano_material_eps(&g->materials[wall], k, NULL) /
                 fano_material_eps(&g->materials[core], k, NULL);
    return -creal(ratio) > fmax(fabs(cimag(ratio)), 1) ? cabs(ratio) : 0;
}

/* A gap's plasmon is much shorter if a wall is thinner than its skin. Between two such films
 * beta^2 = 2 / (|eps_wall / eps_core| width thickness). With one it is half of that, and in a stack
 * of many up to twice. */
static double strip_pair_size(const void *user, const size_t materials[4], const double widths[2])
{
    const fano_grating *g = user;
    size_t core = materials[1];
    double values[SAMPLES] = {0};
    for (int i = 0; i < SAMPLES; i++) {
        cplx k = sample(g, i);
        double film = confinement(g, materials[2], core, k);
        if (film > 0 && confinement(g, materials[0], core, k) > 0 &&
            confinement(g, materials[3], core, k) == 0)
            values[i] = sqrt(2 / (film * widths[0] * widths[1]));
    }
    return size_for(g, peak(values));
}

/* Whether the ratio of eps is near -1 at a sample, or passes -1 on the way to the next. */
static bool needs_mirror(const void *user, size_t a, size_t b)
{
    const fano_grating *g = user;
    double before = 0;
    for (int j = 0; j < SAMPLES * fano_hands(&g->materials[a], &g->materials[b]); j++) {
        int i = j % SAMPLES;
        cplx eps[2];
        fano_face_pair(&g->materials[a], &g->materials[b], sample(g, i), j / SAMPLES, eps);
        cplx x = eps[0], y = eps[1];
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

static double sheet_size(void *user, const fano_surroundings *around)
{
    fano_sheet_waves *waves = user;
    return size_for(waves->grating, fano_sheet_wavenumber(waves, around));
}

/* What the mesh and the chains are chosen from. */
typedef struct layout {
    double sizes[FANO_MAX_MATERIALS], paddings[FANO_MAX_MATERIALS];
    double waves[2]; /* in the half-spaces */
    fano_rim rim;
    fano_sheet_waves sheet_waves;
    fano_stack_plan plans[2];
    fano_stack stacks[2];
    fano_layer layers[FANO_MAX_LAYERS];
} layout;

/* The least share of their wavenumber at which high orders decay in a half-space. */
static double decay_share(const fano_grating *g, size_t side)
{
    const fano_tensor *tensor = g->materials[g->outside[side]].tensor;
    double least = 1;
    for (int i = 0; i < SAMPLES && tensor; i++) {
        fano_half_space h = fano_side_of(g, side, sample(g, i));
        if (g->use.driven || !fano_is_hyperbolic(tensor, sample(g, i)))
            least = fmin(least, fano_decay_share(&h));
    }
    return fmax(least, LEAST_DECAY_SHARES[0]);
}

/* What an order that is left out adds to k falls as exp(-2 |zeta| clearance). A search also needs
 * every order that a stack can guide, and two more to show that the rest are weak. */
static void set_orders(fano_grating *g, const layout *l)
{
    double digits = log(1e3 / g->settings.tolerance);
    double needed = 0;
    double open = 0;
    double guided = 0;
    for (size_t side = 0; side < 2; side++) {
        const fano_stack_plan *plan = &l->plans[side];
        bool cut = l->stacks[side].is_cut;
        g->clearance[side] = cut ? plan->stack.clearance : g->padding[side];
        if (!cut && side == g->sides)
            break;
        double share = decay_share(g, side);
        double across = g->clearance[side] * fmax(share, LEAST_DECAY_SHARES[1]);
        g->clearance[side] *= share;
        needed = fmax(needed, hypot(digits / (2 * across), cut ? plan->passing : l->waves[side]));
        open = fmax(open, l->waves[side] * (1 + g->area.margin / g->reach));
        guided = cut ? fmax(guided, (plan->guided + l->rim.spread) / (2 * M_PI)) : guided;
    }
    double beyond_zone = fmax(g->use.widest_kappa - M_PI, 0);
    open = hypot(open, g->use.attenuation) + beyond_zone;
    needed = hypot(needed, g->use.attenuation) + beyond_zone;
    int least = (int)floor(open / (2 * M_PI) + 0.5);
    needed = ceil(needed / (2 * M_PI) - 0.5);
    /* A sheet's wave may be all in one order, and then no other shows that it is left out. */
    if (l->sheet_waves.largest > 0 && !g->use.driven)
        least = (int)fmax(least, fmin(fmin(l->sheet_waves.largest / (2 * M_PI) + 1, needed),
                                      FANO_MAX_DTN_ORDERS));
    if (guided > 0 && !g->use.driven) {
        g->guided_orders = (int)fmin(guided, FANO_MAX_DTN_ORDERS);
        least = least > g->guided_orders ? least : g->guided_orders;
        needed = fmax(needed, g->guided_orders + 2);
    } else if (guided > 0) {
        needed = fmax(needed, fmin(guided + 2, 2 * needed));
    }
    g->orders = (int)fmin(needed, FANO_MAX_DTN_ORDERS);
    if (g->settings.has_dtn_orders) {
        g->orders_raised = g->settings.dtn_orders < least;
        g->orders = g->settings.dtn_orders;
    }
    g->orders = g->orders < least ? least : g->orders;
}

static fano_status build_mesh(fano_grating *g, layout *l, fano_error *error)
{
    double heights[2] = {NAN, NAN};
    fano_mesh_request request = {
        .padding_above = g->padding[0],
        .padding_below = g->padding[1],
        .heights = heights,
        .bulk_size = l->sizes,
        .user = g,
        .interface_size = interface_size,
        .strip_size = strip_size,
        .strip_pair_size = g->equation->sign_changing ? strip_pair_size : NULL,
        .has_black_hole_wave = g->equation->sign_changing ? has_black_hole_wave : NULL,
        .needs_mirror = g->equation->sign_changing ? needs_mirror : NULL,
        .max_triangles = MAX_TRIANGLES,
        .unmirrored = !g->equation->sign_changing,
        .sheet_size = sheet_size,
        .sheet_user = &l->sheet_waves,
    };
    for (size_t side = 0; side < 2; side++)
        if (l->stacks[side].is_cut) {
            heights[side] = fano_cut_height(&l->stacks[side]);
            heights[0] = l->stacks[side].flat ? l->stacks[side].start : heights[0];
            request.end_sizes[side] = size_for(g, l->plans[side].seen);
        }
    fano_structure within = fano_structure_within(&g->problem->structure, l->stacks, l->layers);
    within.materials = g->materials;
    return fano_mesh_build(&within, &request, &g->mesh, error);
}

/* A pattern that is painted over, or is of its surroundings' material, leaves the mesh with no
 * interface to measure the paddings from. */
static bool is_pattern_unseen(const fano_mesh *mesh, const fano_stack stacks[2])
{
    for (size_t i = 0; i < 3 * mesh->triangle_count; i++) {
        fano_edge_kind kind = mesh->triangles[i / 3].edge[i % 3];
        if (kind == FANO_EDGE_INTERFACE || kind == FANO_EDGE_CONDUCTOR ||
            mesh->triangles[i / 3].sheet[i % 3])
            return false;
    }
    return !stacks->flat && stacks[0].is_cut != stacks[1].is_cut;
}

static fano_status lay_out(fano_grating *g, layout *l, fano_error *error)
{
    fano_status status = FANO_OK;
    FANO_NEED(fano_rim_init(&l->rim, g) == FANO_OK);
    FANO_NEED(fano_sheets_find_gaps(g, &l->rim) == FANO_OK);
    l->sheet_waves.grating = g;
    fano_cut_request cut = {l->sizes, l->paddings,
                            .whole_padding = g->settings.padding > 0 || g->settings.has_dtn_orders};
    for (size_t side = 0; side < 2; side++) {
        fano_stack_plan_cut(&l->plans[side], &l->rim, side, cut);
        l->stacks[side] = l->plans[side].stack;
    }
    FANO_TRY(build_mesh(g, l, error));
    if (is_pattern_unseen(g->mesh, l->stacks)) {
        l->stacks[0].is_cut = l->stacks[1].is_cut = false;
        fano_mesh_free(g->mesh);
        FANO_TRY(build_mesh(g, l, error));
    }
    set_orders(g, l);
    for (size_t side = 0; side < 2; side++) {
        g->ends[side] = side ? g->mesh->y_bottom : g->mesh->y_top;
        if (!l->stacks[side].is_cut)
            continue;
        status = fano_stack_plan_chains(&l->plans[side], &l->rim, &g->chains[side]);
        FANO_NEED(status != FANO_NO_MEMORY);
        if (status != FANO_OK)
            return FANO_FAIL(error, status, "/geometry/layers",
                             "the plain layers would need more than %d unknowns; make a thick "
                             "substrate the half-space `below`, or use lower frequencies",
                             FANO_MAX_UNKNOWNS);
        g->ends[side] = g->chains[side].end;
    }
done:
    return status;
}

fano_status fano_grating_mesh(fano_grating *grating, fano_error *error)
{
    fano_grating *g = grating;
    layout *l;
    if (!FANO_NEW(g->resolved, g->material_count) || !FANO_NEW(l, 1))
        return FANO_OUT_OF_MEMORY(error);
    for (size_t m = 0; m < g->material_count; m++) {
        double wave = bulk_wavenumber(g, &g->materials[m]);
        double beta = fmax(wave, absorber_wavenumber(g, &g->materials[m]));
        l->sizes[m] = size_for(g, beta);
        l->paddings[m] =
            g->settings.padding > 0 ? g->settings.padding : M_PI / fmax(wave, M_PI / PADDING);
        g->resolved[m] = fmax(beta, PHASE / l->sizes[m] - M_PI);
    }
    for (size_t side = 0; side < 2; side++) {
        l->waves[side] = bulk_wavenumber(g, &g->materials[g->outside[side]]);
        g->padding[side] = l->paddings[g->outside[side]];
    }
    fano_status status = lay_out(g, l, error);
    fano_rim_clear(&l->rim);
    fano_sheet_waves_clear(&l->sheet_waves);
    free(l);
    return status;
}
