/* Coarse triangles come from areas in wavelengths, from interfaces in plasmon wavelengths, and from
 * the grading toward small features. A shape is taken to lie on the layers, or within one earlier
 * shape. */
#include "model/survey.h"

#include <math.h>

#include "base/cplx.h"
#include "model/profile.h"
#include "model/sheet_cost.h"
#include "model/sheets.h"

enum { COLUMNS = FANO_SURVEY_COLUMNS, SAMPLES = FANO_SURVEY_SAMPLES, ELLIPSE_PROBES = 8 };
enum { PROFILE_PROBES = 32 };

/* As the solver has them. */
static const double LONGEST = 0.5, PHASE = 3.3, PADDING = 0.25, LEAST_DETUNING = 0.12;
static const double MIRROR_CONTRAST = 4, CHAIN_PHASE = 2.6, GUIDED_MARGIN = 1.1;

static const double TRIANGLE = 0.2; /* its area over its size squared */
static const double PER_STEP = 5;   /* triangles for each edge along an interface that is refined */
static const double PER_MIRRORED_STEP = 2, PER_SKIN_E_FOLD = 3;
static const double PER_CORNER = 7, PER_ARC = 36, PER_E_FOLD = 7;
static const double PER_SHEET_STEP = 10;
static const double DRIVEN_PLASMONS = 0.3; /* the share of a sheet's that light tells apart */
static const double PER_KNOT = 3, PER_PROFILE = 10;
static const double FADING_ELEMENTS = 30; /* in the chains of all the orders that die away */
static const double SKIN_REACH = 6;       /* skin depths that one cell spans */
static const double SAME_ANGLE = 0.05;    /* radians */
static const double PROBE = 1e-7;         /* how far from an interface its sides are looked at */

typedef struct box {
    double middle[2], half[2];
} box;

static double size_for(const fano_survey *t, double wavenumber)
{
    const fano_settings *s = &t->problem->settings;
    double size = fmin(LONGEST, PHASE / (wavenumber + M_PI));
    if (s->mesh_size > 0)
        return fmin(s->mesh_size / t->period, s->order ? INFINITY : size);
    return s->order > 0 && s->order < 4 ? size * s->order / 4 : size;
}

static void choose_samples(fano_survey *t, fano_span span)
{
    for (int i = 0; i < COLUMNS; i++) {
        double re = span.low + (span.high - span.low) * (i + 0.02) / (COLUMNS - 0.96);
        double depth = span.depth > 0 ? fano_region_depth(&t->problem->region, re) : 0;
        t->k[i] = re * t->period;
        t->k[SAMPLES - 1 - i] = CMPLX(re, -depth) * t->period;
    }
}

static void describe_media(fano_survey *t, fano_span span)
{
    const fano_structure *s = &t->problem->structure;
    for (size_t m = 0; m < s->material_count; m++) {
        const fano_material *material = &s->materials[m];
        fano_medium *own = &t->media[m];
        own->hollow = material->perfect_conductor;
        for (int i = 0; i < SAMPLES; i++) {
            double complex eps =
                own->hollow ? NAN : fano_material_eps(material, t->k[i] / t->period, NULL);
            own->eps[i] = cabs(eps) < FANO_MAX_EPS ? eps : -FANO_MAX_EPS;
        }
        own->index = fano_wave_index(material, span);
        own->size = size_for(t, own->index * t->reach);
        double decay = sqrt(cabs(own->eps[COLUMNS - 1])) * t->reach;
        own->skin = own->hollow || own->index > 0 || decay == 0 ? INFINITY : SKIN_REACH / decay;
    }
}

static void add_contact(fano_survey *t, size_t a, size_t b)
{
    t->contacts[a][b / 64] |= (uint64_t)1 << b % 64;
    t->contacts[b][a / 64] |= (uint64_t)1 << a % 64;
}

bool fano_materials_touch(const fano_survey *survey, size_t a, size_t b)
{
    return survey->contacts[a][b / 64] >> b % 64 & 1;
}

/* However thin it is, a strip has two triangles for each step along it. */
static void add_area(fano_survey *t, const fano_medium *m, double width, double height)
{
    if (m->hollow || !(width * height > 0))
        return;
    t->triangles +=
        fmax(width * height / (TRIANGLE * m->size * m->size), 2 * fmax(width, height) / m->size);
    t->optical_area += width * height * m->index * m->index;
}

/* The wavenumber of the plasmon in a strip between two walls: that of one face, raised by a gap's
 * slowing and by the electrostatic coupling of the faces. Its least and its greatest. */
static void plasmon(const fano_survey *t, const fano_medium *inside, const fano_medium *wall,
                    double width, double range[2])
{
    double least = INFINITY, most = 0;
    for (int i = 0; i < SAMPLES && t->problem->polarization != FANO_EZ && !inside->hollow; i += 2) {
        int at = i < COLUMNS ? i : i - 1;
        double complex a = inside->eps[at], b = wall->eps[at];
        double k = cabs(t->k[at]);
        double detuning = fmax(cabs(a + b), LEAST_DETUNING * fmin(cabs(a), cabs(b)));
        bool conductors = inside->index == 0 && wall->index == 0 && !wall->hollow;
        double flat = conductors ? 0 : k * k * cabs(a * b) / detuning;
        double gap = creal(b) < 0 ? 2 * k * fmax(creal(a), 0) / (sqrt(cabs(b)) * width) : 0;
        double coupled = fmax(log(cabs(a - b) / detuning), 0) / width;
        least = fmin(least, flat + gap + coupled * coupled);
        most = fmax(most, flat + gap + coupled * coupled);
    }
    range[0] = sqrt(fmin(least, most));
    range[1] = sqrt(most);
}

static double e_folds(double from, double to)
{
    return from > to ? log(from / to) : 0;
}

/* Whether the ratio of eps comes near -1. */
static bool is_mirrored(const fano_survey *t, const fano_medium *a, const fano_medium *b)
{
    for (int i = 0; i < SAMPLES && t->problem->polarization != FANO_EZ; i++)
        if (creal(a->eps[i] * conj(b->eps[i])) < 0 &&
            fmax(creal(a->eps[i] / b->eps[i]), creal(b->eps[i] / a->eps[i])) < -1 / MIRROR_CONTRAST)
            return true;
    return false;
}

/* The two faces of a strip, as far as its plasmon, a metal's skin, their mirroring or the finer of
 * the two materials refines them. */
static void add_faces(fano_survey *t, const fano_medium *inside, const fano_medium *wall,
                      double length, double width)
{
    double wavenumbers[2];
    plasmon(t, inside, wall, width, wavenumbers);
    double bulk = fmin(inside->size, wall->size), size = fmin(bulk, size_for(t, wavenumbers[1]));
    if (!inside->hollow && !wall->hollow)
        t->triangles += PER_STEP / 2 * length * fabs(1 / inside->size - 1 / wall->size);
    t->triangles += 2 * length * PER_STEP * (1 / size - 1 / bulk);
    if (is_mirrored(t, inside, wall))
        t->triangles += 2 * length * PER_MIRRORED_STEP / size;
    t->skin_cells +=
        2 * length * PER_SKIN_E_FOLD * e_folds(size, fmin(inside->skin, wall->skin)) / size;
    if (inside->index == 0 || wall->index == 0)
        t->plasmons += length * (wavenumbers[1] - wavenumbers[0]) / M_PI;
}

static void add_sector(fano_surveyed_corner *c, size_t material, double angle)
{
    int n = c->sector_count;
    if (n > 0 && c->material[n - 1] == material) {
        c->angle[n - 1] += angle;
        return;
    }
    c->material[n] = material;
    c->angle[c->sector_count++] = angle;
}

static bool are_alike(const fano_surveyed_corner *a, const fano_surveyed_corner *b)
{
    if (a->sector_count != b->sector_count || a->rounded != b->rounded ||
        a->sheet_rate != b->sheet_rate)
        return false;
    for (int i = 0; i < a->sector_count; i++)
        if (a->material[i] != b->material[i] || fabs(a->angle[i] - b->angle[i]) > SAME_ANGLE)
            return false;
    return true;
}

static void add_to_kinds(fano_survey *t, const fano_surveyed_corner *c, double count, double radius)
{
    size_t at = 0;
    while (at < t->kind_count && at + 1 < FANO_SURVEY_KINDS && !are_alike(&t->kinds[at], c))
        at++;
    if (at == t->kind_count)
        t->kinds[t->kind_count++] = *c;
    t->kinds[at].count += count;
    t->kinds[at].radius = fmax(t->kinds[at].radius, radius);
}

/* A corner `feature` away from the next. A rounded one is an arc between two jumps in curvature. */
static void add_corner(fano_survey *t, fano_surveyed_corner c, double feature, double radius)
{
    if (c.sector_count > 1 && c.material[0] == c.material[c.sector_count - 1])
        c.angle[0] += c.angle[--c.sector_count];
    if (c.sector_count < 2)
        return;
    double share = 1, size = INFINITY, turn = 0;
    for (int i = 0; i < c.sector_count; i++) {
        const fano_medium *m = &t->media[c.material[i]];
        add_contact(t, c.material[i], c.material[(i + 1) % c.sector_count]);
        share = m->hollow ? 0.75 : share;
        size = fmin(size, m->size);
        turn = fmax(turn, fabs(c.angle[i] - M_PI));
    }
    c.rounded = radius > 0;
    double smallest = c.rounded ? fmin(feature, radius) : feature;
    double grading = e_folds(size, smallest) * fmin(turn / M_PI_2 + 0.2, 1);
    t->triangles += share * ((c.rounded ? PER_ARC : PER_CORNER) + PER_E_FOLD * grading);
    add_to_kinds(t, &c, share * (c.rounded ? 2 : 1), fmin(size, smallest) / 2);
}

/* At x, and at a height from 0 at the layer's bottom to 1 at its top. */
static size_t layer_material(const fano_structure *s, const fano_layer *layer, double x,
                             double height)
{
    for (const fano_slit *slit = layer->slits; slit < layer->slits + layer->slit_count; slit++)
        if (2 * fabs(remainder(x - slit->center, s->period)) <
            slit->bottom_width + height * (slit->top_width - slit->bottom_width))
            return slit->material;
    return layer->material;
}

/* What lies against the top or the bottom of a layer at x. */
static size_t neighbour(const fano_structure *s, size_t index, bool top, double x)
{
    if (top)
        return index > 0 ? layer_material(s, &s->layers[index - 1], x, 0) : s->above;
    return index + 1 < s->layer_count ? layer_material(s, &s->layers[index + 1], x, 1) : s->below;
}

/* The corners at the top or the bottom of a slit. */
static void add_mouth(fano_survey *t, size_t index, const fano_slit *slit, bool top)
{
    const fano_structure *s = &t->problem->structure;
    const fano_layer *layer = &s->layers[index];
    double width = top ? slit->top_width : slit->bottom_width;
    double other = top ? slit->bottom_width : slit->top_width;
    double open = atan2(layer->thickness, (width - other) / 2); /* the slit's own angle */
    double feature = fmin((width + other) / 2, layer->thickness) / t->period;
    for (int side = -1; side <= (width > 0 ? 1 : -1); side += 2) {
        double x = slit->center + side * width / 2, step = side * PROBE * t->period;
        fano_surveyed_corner c = {0};
        add_sector(&c, layer->material, width > 0 ? M_PI - open : 3 * M_PI - 2 * open);
        add_sector(&c, slit->material, width > 0 ? open : 2 * open - M_PI);
        if (width > 0) {
            add_sector(&c, neighbour(s, index, top, x - step), M_PI_2);
            add_sector(&c, neighbour(s, index, top, x + step), M_PI_2);
        }
        add_corner(t, c, feature, slit->corner_radius / t->period);
    }
}

/* `height` is as much of it as has triangles. */
static void add_layer(fano_survey *t, size_t index, double height)
{
    const fano_structure *s = &t->problem->structure;
    const fano_layer *layer = &s->layers[index];
    const fano_medium *own = &t->media[layer->material];
    double solid = 1;
    for (const fano_slit *slit = layer->slits; slit < layer->slits + layer->slit_count; slit++) {
        const fano_medium *filling = &t->media[slit->material];
        double width = (slit->top_width + slit->bottom_width) / 2 / t->period;
        solid = fmax(solid - width, 0);
        add_area(t, filling, width, height);
        add_faces(t, filling, own, height, width);
        add_mouth(t, index, slit, true);
        add_mouth(t, index, slit, false);
    }
    add_area(t, own, solid, height);

    /* Between two walls, the one that shortens the plasmon more counts for more. */
    for (int top = 0; top < 2; top++) {
        double x = layer->slit_count ? layer->slits[0].center + s->period / 2 : 0;
        size_t wall = neighbour(s, index, top, x);
        add_contact(t, layer_material(s, layer, x, top), wall);
        if (height > 0)
            add_faces(t, own, &t->media[wall], solid / 2, layer->thickness / t->period);
    }
}

static size_t layered_material(const fano_structure *s, double complex point)
{
    double y = cimag(point);
    if (y < 0)
        return s->below;
    for (size_t i = s->layer_count; i-- > 0;) {
        const fano_layer *layer = &s->layers[i];
        if (y < layer->thickness)
            return layer_material(s, layer, creal(point), y / layer->thickness);
        y -= layer->thickness;
    }
    return s->above;
}

/* What a shape is painted on at a point, given the shape that holds it, if any. */
static size_t background(const fano_structure *s, const fano_shape *host, double complex point)
{
    return host ? host->material : layered_material(s, point);
}

/* The last earlier shape whose box holds this one's. Those whose boxes meet it later touch it. */
static const fano_shape *find_host(fano_survey *t, const box *boxes, size_t index)
{
    const fano_shape *shapes = t->problem->structure.shapes;
    const box *own = &boxes[index];
    for (size_t i = index; i-- > 0;) {
        double slack = PROBE * t->period, dy = fabs(own->middle[1] - boxes[i].middle[1]);
        if (dy > own->half[1] + boxes[i].half[1] + slack)
            continue;
        double dx = fabs(remainder(own->middle[0] - boxes[i].middle[0], t->period));
        if (dx > own->half[0] + boxes[i].half[0] + slack)
            continue;
        add_contact(t, shapes[index].material, shapes[i].material);
        if (dx + own->half[0] < boxes[i].half[0] && dy + own->half[1] < boxes[i].half[1])
            return &shapes[i];
    }
    return NULL;
}

static void add_ellipse(fano_survey *t, const fano_shape *shape, const fano_shape *host,
                        const fano_medium *around)
{
    const double *axes = shape->semi_axes;
    for (int i = 0; i < ELLIPSE_PROBES; i++) {
        double angle = 2 * M_PI * (i + 0.5) / ELLIPSE_PROBES;
        double complex point =
            CMPLX(shape->center[0], shape->center[1]) +
            CMPLX(axes[0] * cos(angle), axes[1] * sin(angle)) * cexp(I * shape->angle);
        add_contact(t, shape->material, background(&t->problem->structure, host, point));
    }
    double a = fmax(axes[0], axes[1]) / t->period, b = fmin(axes[0], axes[1]) / t->period;
    t->triangles += 4 * (PER_CORNER + PER_E_FOLD * e_folds(around->size, b * b / a));
}

static double complex vertex_of(const fano_shape *shape, size_t index)
{
    const double *p = shape->vertices[index % shape->vertex_count];
    return CMPLX(p[0], p[1]);
}

static void add_polygon(fano_survey *t, const fano_shape *shape, const fano_shape *host)
{
    const fano_structure *s = &t->problem->structure;
    double area = 0;
    for (size_t i = 0; i < shape->vertex_count; i++)
        area += cimag(conj(vertex_of(shape, i) - vertex_of(shape, 0)) *
                      (vertex_of(shape, i + 1) - vertex_of(shape, 0)));
    double winding = area < 0 ? -1 : 1;
    for (size_t i = 0; i < shape->vertex_count; i++) {
        double complex tip = vertex_of(shape, i + 1);
        double complex in = tip - vertex_of(shape, i), out = vertex_of(shape, i + 2) - tip;
        double complex aside = -I * winding * PROBE * t->period;
        double inside = M_PI - winding * carg(out * conj(in)), outside = 2 * M_PI - inside;
        /* A level side lies along an interface, whose far side is half a turn. */
        double first = outside <= M_PI   ? outside / 2
                       : cimag(in) == 0  ? M_PI
                       : cimag(out) == 0 ? outside - M_PI
                                         : outside / 2;
        fano_surveyed_corner c = {0};
        add_sector(&c, shape->material, inside);
        add_sector(&c, background(s, host, tip - in / 4 + aside * in / cabs(in)), first);
        add_sector(&c, background(s, host, tip + out / 4 + aside * out / cabs(out)),
                   outside - first);
        add_corner(t, c, fmin(cabs(in), cabs(out)) / t->period, shape->corner_radius / t->period);
    }
}

/* The narrow gap between a shape and the nearest level interface above or below it. */
static void add_clearance(fano_survey *t, const fano_shape *shape, const box *b)
{
    const fano_structure *s = &t->problem->structure;
    double nearest = INFINITY, y = 0; /* from the shape's middle */
    for (size_t i = s->layer_count + 1; i-- > 0;) {
        if (fabs(y - b->middle[1]) < fabs(nearest))
            nearest = y - b->middle[1];
        y += i > 0 ? s->layers[i - 1].thickness : 0;
    }
    double gap = (fabs(nearest) - b->half[1]) / t->period, width = 2 * b->half[0] / t->period;
    double complex plane = CMPLX(b->middle[0], b->middle[1] + nearest);
    double complex step = CMPLX(0, copysign(PROBE * t->period, nearest));
    size_t inside = layered_material(s, plane - step);
    if (gap < FANO_MIN_FEATURE || gap > width / 2 || inside == layered_material(s, plane + step))
        return;
    const fano_medium *filling = &t->media[inside];
    double length = shape->type == FANO_ELLIPSE ? fmin(4 * sqrt(width * gap), width) : width;
    add_faces(t, filling, &t->media[shape->material], fmin(length, 1), gap);
    t->triangles += 2 * PER_E_FOLD * e_folds(filling->size, gap);
}

/* A profile's curve at evenly spaced x. */
typedef struct relief {
    const fano_shape *shape;
    double y[PROFILE_PROBES];
} relief;

static relief relief_of(const fano_shape *shape, double period)
{
    relief own = {.shape = shape};
    fano_profile profile;
    fano_profile_start(&profile, shape, period);
    for (int i = 0; i < PROFILE_PROBES; i++)
        own.y[i] = fano_profile_height(&profile, period * i / PROFILE_PROBES);
    return own;
}

static double floor_of(const relief *own, int i)
{
    return own->shape->thickness > 0 ? own->y[i] - own->shape->thickness : fmin(own->y[i], 0);
}

/* The material at a height over probe i: that of the profile before, or else of the layers. */
static size_t under_relief(const fano_structure *s, const relief *before, int i, double y)
{
    return before->shape && y < before->y[i] && y > floor_of(before, i)
               ? before->shape->material
               : layered_material(s, CMPLX(s->period * i / PROFILE_PROBES, y));
}

static void add_profile(fano_survey *t, const relief *own, const relief *before)
{
    const fano_structure *s = &t->problem->structure;
    const fano_shape *shape = own->shape;
    const fano_medium *inside = &t->media[shape->material];
    double step = 1.0 / PROFILE_PROBES, depth = 0, sharpest = 0, probe = PROBE * t->period;
    for (int i = 0; i < PROFILE_PROBES; i++)
        depth += step * (own->y[i] - floor_of(own, i)) / t->period;
    add_area(t, inside, 1, depth);
    double middle = (own->y[0] + floor_of(own, 0)) / 2;
    const fano_medium *hidden = &t->media[under_relief(s, before, 0, middle)];
    if (middle > 0 && !hidden->hollow) { /* that is counted elsewhere */
        t->triangles -= depth / (TRIANGLE * hidden->size * hidden->size);
        t->optical_area -= depth * hidden->index * hidden->index;
    }
    double curves = 0;
    for (int i = 0; i < PROFILE_PROBES; i++) {
        double rise = (own->y[(i + 1) % PROFILE_PROBES] - own->y[i]) / t->period;
        double fall = (own->y[i] - own->y[(i + PROFILE_PROBES - 1) % PROFILE_PROBES]) / t->period;
        sharpest = fmax(sharpest, fabs(rise - fall) / (step * step));
        for (int top = 0; top < 2; top++) {
            size_t wall =
                under_relief(s, before, i, top ? own->y[i] + probe : floor_of(own, i) - probe);
            bool curved = top || shape->thickness > 0;
            if (wall == shape->material)
                continue;
            add_contact(t, shape->material, wall);
            add_faces(t, inside, &t->media[wall], (curved ? hypot(step, rise) : step) / 2,
                      shape->thickness > 0 ? depth : 1);
            curves += curved ? step : 0;
        }
    }
    if (sharpest > 0)
        t->triangles += (inside->hollow ? 0.5 : 1) * sqrt(curves) *
                        (PER_PROFILE + PER_KNOT * (double)shape->vertex_count +
                         4 * PER_E_FOLD * e_folds(LONGEST, 1 / sharpest));
}

static void add_shapes(fano_survey *t)
{
    const fano_structure *s = &t->problem->structure;
    box boxes[FANO_MAX_SHAPES];
    relief before = {0};
    for (size_t i = 0; i < s->shape_count; i++) {
        const fano_shape *shape = &s->shapes[i];
        double ends[2][2];
        fano_shape_box(shape, s->period, ends);
        for (int axis = 0; axis < 2; axis++) {
            boxes[i].middle[axis] = (ends[axis][0] + ends[axis][1]) / 2;
            boxes[i].half[axis] = (ends[axis][1] - ends[axis][0]) / 2;
        }
        const fano_shape *host = find_host(t, boxes, i);
        if (shape->type == FANO_PROFILE) {
            relief own = relief_of(shape, s->period);
            add_profile(t, &own, &before);
            before = own;
            continue;
        }
        size_t under = background(s, host, CMPLX(boxes[i].middle[0], boxes[i].middle[1]));
        const fano_medium *own = &t->media[shape->material];
        const fano_medium *around = &t->media[under == shape->material ? s->above : under];
        double width = 2 * boxes[i].half[0] / t->period, height = 2 * boxes[i].half[1] / t->period;
        add_area(t, own, fmin(width, 1), height);
        if (host || (under != s->above && under != s->below)) /* it hides what was counted */
            t->optical_area = fmax(t->optical_area - M_PI_4 * fmin(width, 1) * height *
                                                         pow(t->media[under].index, 2),
                                   0);
        add_faces(t, own, around, fmax(fmin(width, 1), height), fmin(width, height));
        if (!host)
            add_clearance(t, shape, &boxes[i]);
        if (shape->type == FANO_ELLIPSE)
            add_ellipse(t, shape, host, around);
        else
            add_polygon(t, shape, host);
    }
}

static void add_sheet(fano_survey *t, const fano_sheet *sheet, bool driven)
{
    const fano_structure *s = &t->problem->structure;
    fano_surveyed_sheet own = fano_survey_sheet(t, sheet, driven);
    if (own.rate == 0)
        return;
    t->sought_wave = fmax(t->sought_wave, own.sought);
    double width = fano_sheet_width(s, sheet) / t->period;
    double bulk = fmin(t->media[own.media[0]].size, t->media[own.media[1]].size);
    double size = fmin(bulk, size_for(t, own.running[1]));
    t->triangles += PER_SHEET_STEP * width * (1 / size - 1 / bulk);
    double gained = width * (own.running[1] - own.running[0]) / M_PI;
    t->sheet_waves += gained;
    t->plasmons += gained * (driven ? DRIVEN_PLASMONS : 1);
    if (fano_sheet_is_whole(s, sheet))
        return;
    double radius = fmin(size, fmin(width, 1 - width) / 2);
    fano_surveyed_corner tip = {.sector_count = 2,
                                .material = {own.media[0], own.media[1]},
                                .angle = {M_PI, M_PI},
                                .sheet_rate = own.rate};
    t->triangles += 2 * (PER_CORNER + PER_E_FOLD * e_folds(bulk, 2 * radius));
    add_to_kinds(t, &tip, 2, radius);
}

static double padding_in(const fano_survey *t, size_t material)
{
    double given = t->problem->settings.padding / t->period;
    return given > 0 ? given : M_PI / fmax(t->media[material].index * t->reach, M_PI / PADDING);
}

/* Each order that some layer guides has a chain through them all. In a metal the elements grow
 * away from the faces. */
static void add_chains(fano_survey *t, const fano_stack *stack, size_t outside)
{
    const fano_material *materials = t->problem->structure.materials;
    double densest = t->media[outside].index, elements = 1;
    for (size_t i = stack->cut_layer; i < stack->count; i++)
        densest = fmax(densest, t->media[stack->layers[i].material].index);
    double highest = floor(GUIDED_MARGIN * densest * t->reach / (2 * M_PI) + 0.5);
    for (size_t i = stack->cut_layer; i < stack->count; i++) {
        const fano_medium *own = &t->media[stack->layers[i].material];
        double height = stack->layers[i].thickness - (i == stack->cut_layer ? stack->inset : 0);
        double rate = fmax(sqrt(cabs(own->eps[COLUMNS - 1])) * t->reach, M_PI * (highest + 1));
        double plain = height * rate / CHAIN_PHASE;
        elements += ceil(own->index > 0 ? plain : 3 * log1p(plain / 3));
        t->optical_area += height * own->index * own->index;
        t->dispersive_chains |= materials[stack->layers[i].material].oscillator_count > 0;
    }
    t->chain_elements += (2 * highest + 1) * elements + FADING_ELEMENTS;
}

/* Gives the y between which there are triangles. */
static void cut_stacks(fano_survey *t, bool chains, double ends[2])
{
    const fano_structure *s = &t->problem->structure;
    const fano_settings *settings = &t->problem->settings;
    double sizes[FANO_MAX_MATERIALS], paddings[FANO_MAX_MATERIALS];
    for (size_t m = 0; m < s->material_count; m++) {
        sizes[m] = t->media[m].size;
        paddings[m] = padding_in(t, m);
    }
    fano_cut_request request = {sizes, paddings,
                                .whole_padding = settings->padding > 0 || settings->has_dtn_orders};
    for (size_t side = 0; side < 2; side++) {
        fano_stack *stack = &t->stacks[side];
        fano_stack_find(s, side, paddings[s->above], stack);
        if (chains)
            fano_stack_cut(stack, &request);
        ends[side] = stack->is_cut ? fano_cut_height(stack) : stack->outward * INFINITY;
        if (stack->is_cut)
            add_chains(t, stack, side ? s->below : s->above);
    }
}

void fano_survey_structure(fano_survey *survey, const fano_problem *problem, fano_span span,
                           double attenuation, bool chains)
{
    fano_survey *t = survey;
    const fano_structure *s = &problem->structure;
    *t = (fano_survey){.problem = problem,
                       .period = s->period,
                       .reach = span.reach * s->period,
                       .attenuation = attenuation};
    choose_samples(t, span);
    describe_media(t, span);
    double ends[2], top = 0;
    cut_stacks(t, chains, ends);
    for (size_t i = 0; i < s->layer_count; i++)
        top += s->layers[i].thickness / t->period;
    double rest = fano_structure_height(s) / t->period - top;
    for (size_t i = 0; i < s->layer_count; i++) {
        double bottom = top - s->layers[i].thickness / t->period;
        add_layer(t, i, fmin(top, ends[0]) - fmax(bottom, ends[1]));
        top = bottom;
    }
    if (s->layer_count == 0)
        add_contact(t, s->above, s->below);
    add_shapes(t);
    for (size_t i = 0; i < s->sheet_count; i++)
        add_sheet(t, &s->sheets[i], span.depth == 0 && attenuation == 0);
    for (int side = 0; side < 2; side++) {
        size_t half = side ? s->below : s->above;
        if (!t->stacks[side].is_cut)
            add_area(t, &t->media[half], 1, padding_in(t, half) + (side ? 0 : fmax(rest, 0)));
    }
}
