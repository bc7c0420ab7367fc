/* Triangles are counted from the area in wavelengths and from the corners, each of which gets
 * geometric layers. A triangle of order p carries p^2 / 2 unknowns. */
#include "model/estimate.h"

#include <math.h>

static double count_corners(const fano_structure *structure)
{
    double corners = 0;
    for (size_t i = 0; i < structure->layer_count; i++)
        corners += 4 * (double)structure->layers[i].slit_count;
    for (size_t i = 0; i < structure->shape_count; i++)
        corners += (double)structure->shapes[i].vertex_count;
    return corners;
}

fano_cost fano_estimate_cost(const fano_problem *problem, fano_span span, bool spectrum,
                             size_t points)
{
    const fano_structure *structure = &problem->structure;
    const fano_settings *s = &problem->settings;
    double densest = 1, period = structure->period;
    for (size_t i = 0; i < structure->material_count; i++)
        densest = fmax(densest, fano_wave_index(&structure->materials[i], span));
    double size = fmin(period / 2, M_PI / (densest * span.reach));
    if (s->mesh_size > 0)
        size = fmin(size, s->mesh_size);
    double height = fano_structure_height(structure) + 2 * fmax(s->padding, 0.3 * period);
    double order = s->order ? s->order : 7;
    double layers = s->has_corner_layers ? s->corner_layers : order;
    double triangles = 2.3 * period * height / (size * size) + 4 * (double)structure->layer_count +
                       30 * (double)structure->shape_count +
                       count_corners(structure) * (10 + 10 * layers);
    fano_cost cost = {.unknowns = ldexp(triangles, 2 * s->refinements) * order * order / 2};
    cost.bytes = 8e7 + 8e3 * cost.unknowns;
    cost.seconds = 0.3 + 1e-4 * cost.unknowns * (1 + (spectrum ? 0.01 : 0.3) * (double)points);
    return cost;
}
