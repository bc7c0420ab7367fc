/* The spec's `solver`. A setting that is absent or at fault stays zero, which is its default. */
#include "spec/read_settings.h"

#include <math.h>

#include "model/bounds.h"
#include "spec/quota.h"
#include "spec/values.h"

static const char *const solver_members[] = {"tolerance",
                                             "operator",
                                             "order",
                                             "mesh_size",
                                             "corner_layers",
                                             "refinements",
                                             "padding",
                                             "dtn_orders",
                                             "contour_nodes",
                                             "disks",
                                             "indicator_threshold",
                                             "seed",
                                             "real_corner_layers",
                                             "max_seconds",
                                             NULL};

static const fano_word operators[] = {{"reduced", FANO_REDUCED}, {"full", FANO_FULL}, {NULL, 0}};

static double or_zero(double value)
{
    return isnan(value) ? 0 : value;
}

static double read_real(fano_reader *reader, const fano_place *solver, const char *key)
{
    fano_place place = fano_member(solver, key);
    return place.json ? or_zero(fano_read_number(reader, &place, FANO_POSITIVE)) : 0;
}

static double read_whole(fano_reader *reader, const fano_place *solver, const char *key, double low,
                         double high)
{
    fano_place place = fano_member(solver, key);
    return place.json ? or_zero(fano_read_integer(reader, &place, low, high)) : 0;
}

static void read_disks(fano_reader *reader, const fano_place *solver, int disks[2])
{
    fano_place place = fano_member(solver, "disks");
    if (!place.json)
        return;
    if (json_array_size(place.json) != 2) {
        fano_refuse_type(reader, &place, "[columns, rows]");
        return;
    }
    for (size_t i = 0; i < 2; i++) {
        fano_place item = fano_item(&place, i);
        disks[i] = (int)fmax(fano_read_integer(reader, &item, 1, FANO_MAX_DISKS), 1);
    }
}

void fano_read_settings(fano_reader *reader, fano_settings *s)
{
    fano_place solver = fano_member(&reader->root, "solver");
    if (!solver.json)
        fano_put(reader, &solver, json_object());
    if (!fano_read_object(reader, &solver, solver_members))
        return;
    fano_place tolerance = fano_member(&solver, "tolerance");
    s->tolerance =
        or_zero(fano_read_optional(reader, &tolerance, FANO_POSITIVE, FANO_DEFAULT_TOLERANCE));
    fano_place kind = fano_member(&solver, "operator");
    if (fano_read_word(reader, &kind, operators, FANO_REDUCED) == FANO_FULL)
        s->operator_kind = FANO_FULL;
    s->order = (int)read_whole(reader, &solver, "order", 1, FANO_MAX_ORDER);
    s->mesh_size = read_real(reader, &solver, "mesh_size");
    s->has_corner_layers = fano_member(&solver, "corner_layers").json != NULL;
    s->corner_layers = (int)read_whole(reader, &solver, "corner_layers", 0, FANO_MAX_CORNER_LAYERS);
    fano_place real_layers = fano_member(&solver, "real_corner_layers");
    s->real_corner_layers = fano_read_flag(reader, &real_layers);
    s->refinements = (int)read_whole(reader, &solver, "refinements", 0, FANO_MAX_REFINEMENTS);
    s->padding = read_real(reader, &solver, "padding");
    s->has_dtn_orders = fano_member(&solver, "dtn_orders").json != NULL;
    s->dtn_orders = (int)read_whole(reader, &solver, "dtn_orders", 0, FANO_MAX_DTN_ORDERS);
    s->contour_nodes = (int)read_whole(reader, &solver, "contour_nodes", FANO_MIN_CONTOUR_NODES,
                                       FANO_MAX_CONTOUR_NODES);
    read_disks(reader, &solver, s->disks);
    s->indicator_threshold = read_real(reader, &solver, "indicator_threshold");
    s->seed = (uint64_t)read_whole(reader, &solver, "seed", 0, FANO_MAX_SEED);
    s->max_seconds = read_real(reader, &solver, "max_seconds");
}
