#include "scene.h"

#include <math.h>
#include <string.h>

#include "model/profile.h"

static const fano_oscillator drude = {.strength = 21.16, .damping = 0.036};

static const fano_material materials[MATERIALS] = {
    [VACUUM] = {.eps_inf = 1},
    [GOLD] = {.eps_inf = 1, .oscillators = &drude, .oscillator_count = 1},
    [GLASS] = {.eps_inf = 2.25},
    [PEC] = {.perfect_conductor = true},
    [SAME_GLASS] = {.eps_inf = 2.25},
    [SILICON] = {.eps_inf = 12}};

static double strip_size(const void *user, size_t a, size_t inside, size_t b, double width)
{
    (void)a;
    (void)inside;
    (void)b;
    return width < 0.1 ? ((const scene *)user)->strip_size : INFINITY;
}

void scene_start(scene *s)
{
    memset(s, 0, sizeof *s);
    s->structure = (fano_structure){.period = 1,
                                    .materials = materials,
                                    .material_count = MATERIALS,
                                    .layers = s->layers,
                                    .shapes = s->shapes};
    s->request = (fano_mesh_request){.padding_above = 0.25,
                                     .padding_below = 0.25,
                                     .bulk_size = s->bulk_size,
                                     .user = s,
                                     .strip_size = strip_size};
    s->strip_size = 0.25;
    for (int i = 0; i < MATERIALS; i++)
        s->bulk_size[i] = 0.5;
}

void scene_layer(scene *s, size_t material, double thickness)
{
    s->layers[s->structure.layer_count++] =
        (fano_layer){material, thickness, &s->slits[s->slit_count], 0};
}

fano_slit *scene_slit(scene *s, double center, double top_width, double bottom_width)
{
    s->layers[s->structure.layer_count - 1].slit_count++;
    s->slits[s->slit_count] = (fano_slit){center, top_width, bottom_width, 0, VACUUM};
    return &s->slits[s->slit_count++];
}

fano_shape *scene_polygon(scene *s, size_t material, const double *xy, size_t count)
{
    fano_shape *shape = &s->shapes[s->structure.shape_count++];
    memmove(s->vertices + s->vertex_count, xy, count * sizeof *s->vertices);
    *shape = (fano_shape){.type = FANO_POLYGON,
                          .material = material,
                          .vertices = (const double(*)[2])(s->vertices + s->vertex_count),
                          .vertex_count = count};
    s->vertex_count += count;
    return shape;
}

fano_shape *scene_rectangle(scene *s, size_t material, double left, double bottom, double right,
                            double top)
{
    return scene_polygon(s, material,
                         (double[]){left, bottom, right, bottom, right, top, left, top}, 4);
}

fano_shape *scene_ellipse(scene *s, size_t material, double x, double y, double a, double b)
{
    fano_shape *shape = &s->shapes[s->structure.shape_count++];
    *shape = (fano_shape){
        .type = FANO_ELLIPSE, .material = material, .center = {x, y}, .semi_axes = {a, b}};
    return shape;
}

fano_shape *scene_cosine(scene *s, size_t material, double y, double amplitude, double center)
{
    fano_shape *shape = &s->shapes[s->structure.shape_count++];
    *shape = (fano_shape){
        .type = FANO_PROFILE, .material = material, .center = {center, y}, .amplitude = amplitude};
    return shape;
}

fano_shape *scene_spline(scene *s, size_t material, const double *xy, size_t count)
{
    fano_shape *shape = scene_polygon(s, material, xy, count);
    shape->type = FANO_PROFILE;
    return shape;
}

void scene_sine(scene *s, size_t material, size_t count)
{
    double(*xy)[2] = s->vertices + s->vertex_count;
    for (size_t i = 0; i <= count; i++) {
        xy[i][0] = (double)i / (double)count;
        xy[i][1] = 0.3 + 0.1 * cos(2 * M_PI * xy[i][0]);
    }
    memcpy(xy + count + 1, (double[]){1, 0, 0, 0}, 2 * sizeof *xy);
    scene_polygon(s, material, xy[0], count + 3);
}

typedef struct dice {
    uint64_t state;
    scene_style style;
    double jitter;
} dice;

static double uniform(dice *d)
{
    d->state = d->state * 6364136223846793005U + 1442695040888963407U;
    uint64_t bits = (d->state ^ (d->state >> 31)) * 0x9e3779b97f4a7c15U;
    return (double)(bits >> 11) * 0x1p-53;
}

static size_t one_of(dice *d, size_t count)
{
    return (size_t)(uniform(d) * (double)count);
}

static double length(dice *d, double low, double high)
{
    double value = low + (high - low) * uniform(d);
    if (d->style == SCENE_GENERIC)
        return value;
    return round(value * 10) / 10 + d->jitter * (2 * uniform(d) - 1);
}

static void random_layer(scene *s, dice *d)
{
    size_t material = one_of(d, MATERIALS), slits = one_of(d, 3);
    double thickness = one_of(d, 5) ? length(d, 0.1, 0.6) : pow(10, -1 - 3 * uniform(d));
    scene_layer(s, material, thickness);
    double center = length(d, -0.5, 1);
    for (size_t i = 0; i < slits; i++) {
        double top = one_of(d, 5) ? length(d, 0.1, 0.3) : pow(10, -1 - 3 * uniform(d));
        double bottom = one_of(d, 3) || thickness < 0.09 ? top : fabs(length(d, 0, 0.3));
        fano_slit *slit = scene_slit(s, center + 0.5 * (double)i, top, bottom);
        slit->material = one_of(d, 2) ? VACUUM : one_of(d, MATERIALS);
        if (one_of(d, 4) == 0)
            slit->corner_radius = fmin(thickness, 0.1) * (top == bottom ? 0.5 : 0.2);
    }
}

/* One vertex in each of several directions from a centre, so that it is simple. */
static void random_star(scene *s, dice *d, size_t material, double x, double y)
{
    static const double rays[8][2] = {{1, 0},  {1, 1},   {0, 1},  {-1, 1},
                                      {-1, 0}, {-1, -1}, {0, -1}, {1, -1}};
    double xy[16];
    size_t count = 0;
    for (size_t i = 0; i < 8; i += 1 + one_of(d, 3)) {
        double reach = length(d, 0.1, 0.4);
        xy[2 * count] = x + reach * rays[i][0];
        xy[2 * count++ + 1] = y + reach * rays[i][1];
    }
    scene_polygon(s, material, xy, count);
}

static void random_shape(scene *s, dice *d)
{
    size_t material = one_of(d, MATERIALS), kind = one_of(d, 6);
    double x = length(d, -0.2, 1.2), y = length(d, -0.2, 0.7);
    double a = length(d, 0.1, 0.5), b = length(d, 0.1, 0.4);
    if (kind < 2) {
        fano_shape *shape = scene_rectangle(s, material, x - a, y - b, x + a, y + b);
        shape->corner_radius = kind * fmin(fmin(a, b), length(d, 0.1, 0.2));
    } else if (kind < 4) {
        scene_ellipse(s, material, x, y, a, a);
    } else if (kind < 5) {
        fano_shape *shape = scene_ellipse(s, material, x, y, a, one_of(d, 4) ? b : b / 20);
        shape->angle = one_of(d, 2) ? 0 : 2.5 * M_PI * length(d, 0, 1);
    } else {
        random_star(s, d, material, x, y);
    }
}

void scene_random(scene *s, scene_style style, uint64_t seed)
{
    dice d = {3 * seed + style, style, 0};
    scene_start(s);
    if (style == SCENE_JITTERED)
        d.jitter = pow(10, -3 - 13 * uniform(&d));
    s->structure.above = one_of(&d, 4) ? VACUUM : GLASS;
    s->structure.below = one_of(&d, MATERIALS);
    for (size_t i = one_of(&d, 4); i > 0; i--)
        random_layer(s, &d);
    for (size_t i = one_of(&d, 5); i > 0; i--)
        random_shape(s, &d);
    for (int i = 0; i < MATERIALS; i++)
        s->bulk_size[i] = 0.15 + 0.6 * uniform(&d);
}

static void random_profile(scene *s, dice *d)
{
    double xy[20], first = length(d, -1, 1), y = length(d, 0, 0.6);
    double amplitude = one_of(d, 5) ? length(d, 0.1, 0.6) : pow(10, -1 - 3 * uniform(d));
    double coat = one_of(d, 2) ? length(d, 0.1, 0.2) : pow(10, -1 - 2 * uniform(d));
    size_t count = 0, spline = one_of(d, 2), coats = one_of(d, 3) == 0;
    for (size_t i = 0; i < 10; i += 1 + one_of(d, 4), count++) {
        xy[2 * count] = first + 0.1 * (double)i + length(d, 0, 0.04);
        xy[2 * count + 1] = y + (i == 0 ? 0.4 : length(d, 0, 0.3));
    }
    y = one_of(d, 3) ? y : amplitude;
    for (size_t i = 0; i <= coats; i++) {
        size_t material = one_of(d, MATERIALS);
        fano_shape *shape = spline ? scene_spline(s, material, xy, count)
                                   : scene_cosine(s, material, y, amplitude, first);
        shape->thickness = i > 0 ? coat : one_of(d, 3) ? 0 : length(d, 0.1, 0.3);
        y += coat;
        for (size_t j = 0; j < count; j++)
            xy[2 * j + 1] += coat;
    }
}

void scene_random_profiles(scene *s, scene_style style, uint64_t seed)
{
    dice d = {~(3 * seed + style), style, 0};
    if (style == SCENE_JITTERED)
        d.jitter = pow(10, -3 - 13 * uniform(&d));
    for (size_t i = 1 + one_of(&d, 2); i > 0; i--) {
        random_profile(s, &d);
        if (one_of(&d, 2))
            random_shape(s, &d);
    }
}

void scene_transform(scene *s, double shift, double scale)
{
    s->structure.period *= scale;
    for (size_t i = 0; i < s->structure.layer_count; i++)
        s->layers[i].thickness *= scale;
    for (fano_slit *slit = s->slits; slit < s->slits + s->slit_count; slit++)
        *slit =
            (fano_slit){(slit->center + shift) * scale, slit->top_width * scale,
                        slit->bottom_width * scale, slit->corner_radius * scale, slit->material};
    for (size_t i = 0; i < s->vertex_count; i++) {
        s->vertices[i][0] = (s->vertices[i][0] + shift) * scale;
        s->vertices[i][1] *= scale;
    }
    for (fano_shape *shape = s->shapes; shape < s->shapes + s->structure.shape_count; shape++) {
        shape->center[0] += shift;
        shape->corner_radius *= scale;
        shape->amplitude *= scale;
        shape->thickness *= scale;
        for (int i = 0; i < 2; i++) {
            shape->center[i] *= scale;
            shape->semi_axes[i] *= scale;
        }
    }
}

/* 1 inside, 0 outside, -1 near a rounded corner. */
static int shape_holds(const fano_shape *shape, double x, double y)
{
    if (shape->type == FANO_PROFILE) {
        fano_profile profile;
        fano_profile_start(&profile, shape, 1);
        double top = fano_profile_height(&profile, x);
        return y < top && y > (shape->thickness > 0 ? top - shape->thickness : 0);
    }
    if (shape->type == FANO_ELLIPSE) {
        double complex z =
            (x - shape->center[0] + I * (y - shape->center[1])) * cexp(-I * shape->angle);
        return hypot(creal(z) / shape->semi_axes[0], cimag(z) / shape->semi_axes[1]) < 1;
    }
    int inside = 0;
    for (size_t i = 0; i < shape->vertex_count; i++) {
        const double *a = shape->vertices[i], *b = shape->vertices[(i + 1) % shape->vertex_count];
        if (hypot(x - a[0], y - a[1]) < shape->corner_radius)
            return -1;
        if ((a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) * (b[0] - a[0]) / (b[1] - a[1]))
            inside = !inside;
    }
    return inside;
}

static int layer_material(const fano_layer *layer, double x, double height)
{
    int material = (int)layer->material;
    for (const fano_slit *slit = layer->slits; slit < layer->slits + layer->slit_count; slit++) {
        double off = fabs(remainder(x - slit->center, 1)), t = height / layer->thickness;
        if (fmin(hypot(off - slit->bottom_width / 2, height),
                 hypot(off - slit->top_width / 2, layer->thickness - height)) <
            4 * slit->corner_radius)
            material = -1;
        else if (2 * off < slit->bottom_width + t * (slit->top_width - slit->bottom_width))
            material = (int)slit->material;
    }
    return material;
}

int scene_material_at(const scene *s, double x, double y)
{
    int material = (int)(y < 0 ? s->structure.below : s->structure.above);
    double height = y;
    for (size_t i = s->structure.layer_count; i-- > 0;) {
        if (height >= 0 && height < s->layers[i].thickness)
            material = layer_material(&s->layers[i], x, height);
        height -= s->layers[i].thickness;
    }
    for (size_t i = 0; i < s->structure.shape_count; i++) {
        for (int copy = -3; copy <= 3; copy++) {
            int holds = shape_holds(&s->shapes[i], x + copy, y);
            if (holds)
                material = holds < 0 ? -1 : (int)s->shapes[i].material;
        }
    }
    return material;
}

static double jacobian_at(const fano_mesh *mesh, const fano_mesh_triangle *triangle, double xi,
                          double eta)
{
    double complex position[2], d[2][2];
    fano_mesh_map(mesh, triangle, xi, eta, position, d);
    return creal(d[0][0] * d[1][1] - d[0][1] * d[1][0]);
}

/* Gauss's rule of eight points each way, on the square collapsed onto the triangle. */
double mesh_triangle_area(const fano_mesh *mesh, const fano_mesh_triangle *triangle)
{
    static const double node[4] = {0.1834346424956498, 0.5255324099163290, 0.7966664774136267,
                                   0.9602898564975363};
    static const double weight[4] = {0.3626837833783620, 0.3137066458778873, 0.2223810344533745,
                                     0.1012285362903763};
    if (triangle->curve[0] < 0 && triangle->curve[1] < 0 && triangle->curve[2] < 0)
        return jacobian_at(mesh, triangle, 0, 0) / 2;
    double area = 0;
    for (int i = 0; i < 8; i++) {
        for (int j = 0; j < 8; j++) {
            double u = (1 + (i < 4 ? 1 : -1) * node[i % 4]) / 2;
            double v = (1 + (j < 4 ? 1 : -1) * node[j % 4]) / 2;
            area += weight[i % 4] * weight[j % 4] / 4 * (1 - u) *
                    jacobian_at(mesh, triangle, u, (1 - u) * v);
        }
    }
    return area;
}

double mesh_area(const fano_mesh *mesh, int material)
{
    double area = 0;
    for (size_t i = 0; i < mesh->triangle_count; i++)
        if (mesh->triangles[i].material == material)
            area += mesh_triangle_area(mesh, &mesh->triangles[i]);
    return area;
}

double mesh_largest_angle(const fano_mesh *mesh)
{
    double largest = 0;
    for (size_t i = 0; i < mesh->triangle_count; i++) {
        double complex z[3];
        for (int e = 0; e < 3; e++) {
            const fano_mesh_vertex *vertex = &mesh->vertices[mesh->triangles[i].vertex[e]];
            z[e] = vertex->x + I * vertex->y;
        }
        for (int e = 0; e < 3; e++)
            largest = fmax(largest, fabs(carg((z[(e + 2) % 3] - z[e]) / (z[(e + 1) % 3] - z[e]))));
    }
    return largest;
}

double mesh_least_quality(const fano_mesh *mesh)
{
    double quality = 1;
    for (size_t t = 0; t < mesh->triangle_count; t++) {
        const fano_mesh_triangle *triangle = &mesh->triangles[t];
        double least = INFINITY, greatest = 0;
        if (triangle->curve[0] < 0 && triangle->curve[1] < 0 && triangle->curve[2] < 0)
            continue;
        for (int i = 0; i <= 5; i++) {
            for (int j = i == 0; i + j <= 5; j++) {
                double jacobian = jacobian_at(mesh, triangle, i / 5.0, j / 5.0);
                least = fmin(least, jacobian * 5 / (i + j));
                greatest = fmax(greatest, jacobian);
            }
        }
        quality = fmin(quality, least / greatest);
    }
    return quality;
}

double mesh_misplaced_area(const fano_mesh *mesh, const scene *s)
{
    double area = 0;
    for (size_t i = 0; i < mesh->triangle_count; i++) {
        double complex at[2], d[2][2];
        fano_mesh_map(mesh, &mesh->triangles[i], 0.31, 0.35, at, d);
        int material = scene_material_at(s, creal(at[0]), creal(at[1]));
        if (material >= 0 && material != mesh->triangles[i].material)
            area += mesh_triangle_area(mesh, &mesh->triangles[i]);
    }
    return area;
}
