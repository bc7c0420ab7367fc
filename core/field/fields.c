/* Packing eigenvectors into stored fields.
 *
 * The field in complex-scaled corner layers is not physical, and no picture shows the deepest real
 * layers. Both give way to one linear cell in each wedge, with the mean of the ring around it at
 * the corner. */
#include "field/fields.h"

#include <math.h>
#include <string.h>

#include "base/check.h"
#include "field/corner_cells.h"
#include "field/thresholds.h"

fano_fields *fano_fields_new(void)
{
    return fano_calloc(1, sizeof(fano_fields));
}

void fano_fields_free(fano_fields *fields)
{
    for (size_t i = 0; fields && i < fields->count; i++) {
        fano_block *block = &fields->blocks[i];
        free(block->triangles);
        free(block->curves);
        free(block->cells);
        free(block->shapes);
        free(block->vectors);
        free(block->records);
        free(block->chain_elements);
        free(block->partners);
    }
    if (fields)
        free(fields->blocks);
    free(fields);
}

size_t fano_fields_count(const fano_fields *fields)
{
    size_t count = 0;
    for (size_t i = 0; fields && i < fields->count; i++)
        count += fields->blocks[i].head.fields;
    return count;
}

fano_status fano_fields_find(const fano_fields *fields, size_t field, const fano_block **block,
                             const cplx **record, fano_error *error)
{
    size_t left = field;
    for (size_t i = 0; fields && i < fields->count; i++) {
        *block = &fields->blocks[i];
        if (left < (*block)->head.fields) {
            *record = (*block)->records + left * fano_block_record_length(&(*block)->head);
            return FANO_OK;
        }
        left -= (*block)->head.fields;
    }
    return FANO_FAIL(error, FANO_INVALID, "", "there is no field %zu", field);
}

const cplx *fano_block_partner(const fano_block *block, const cplx *record)
{
    size_t index = (size_t)(record - block->records) / fano_block_record_length(&block->head);
    return block->partners ? block->partners + index * fano_block_partner_length(&block->head)
                           : NULL;
}

fano_status fano_field_component(const fano_fields *fields, size_t field,
                                 fano_polarization *component, fano_error *error)
{
    const fano_block *block = NULL;
    const cplx *record = NULL;
    fano_status status = fano_fields_find(fields, field, &block, &record, error);
    const cplx *partner = status == FANO_OK ? fano_block_partner(block, record) : NULL;
    if (partner)
        *component = partner[FANO_PARTNER_IS_MAGNETIC] != 0 ? FANO_EZ : FANO_HZ;
    return status;
}

fano_status fano_fields_take(fano_fields *fields, fano_fields *from)
{
    for (size_t i = 0; i < from->count; i++) {
        fano_block *block = FANO_APPEND(fields->blocks, fields->count);
        if (!block)
            return FANO_NO_MEMORY;
        *block = from->blocks[i];
        from->blocks[i] = (fano_block){0};
    }
    return FANO_OK;
}

void fano_block_map(const fano_block *block, size_t triangle, const double at[2],
                    double position[2], double jacobian[2][2])
{
    const fano_block_triangle *t = &block->triangles[triangle];
    fano_mesh_vertex vertices[3];
    fano_mesh_triangle own = {.vertex = {0, 1, 2}};
    for (int v = 0; v < 3; v++) {
        vertices[v] = (fano_mesh_vertex){t->vertices[v][0], t->vertices[v][1], v, -1};
        own.curve[v] = t->curves[v];
    }
    cplx x[2];
    cplx j[2][2];
    fano_mesh_map(&(fano_mesh){.vertices = vertices, .curves = block->curves}, &own, at[0], at[1],
                  x, j);
    for (int i = 0; i < 4; i++) {
        position[i / 2] = creal(x[i / 2]);
        jacobian[i / 2][i % 2] = creal(j[i / 2][i % 2]);
    }
}

static void copy_triangles(fano_block *block, const fano_mesh *mesh, const size_t *labels)
{
    for (size_t t = 0; t < mesh->triangle_count; t++) {
        const fano_mesh_triangle *from = &mesh->triangles[t];
        fano_block_triangle *to = &block->triangles[t];
        to->material = (int32_t)labels[from->material];
        for (int v = 0; v < 3; v++) {
            to->vertices[v][0] = mesh->vertices[from->vertex[v]].x;
            to->vertices[v][1] = mesh->vertices[from->vertex[v]].y;
            to->curves[v] = from->curve[v];
            if (from->edge[v] == FANO_EDGE_INTERFACE || from->edge[v] == FANO_EDGE_CONDUCTOR ||
                from->sheet[v])
                to->outline |= 1 << v;
        }
        to->at_sheet = fano_corner_of(mesh, from) >= 0 && (from->sheet[0] || from->sheet[2]);
    }
}

static bool is_singular(const fano_powers *powers)
{
    for (size_t i = 0; i < powers->count; i++)
        if (creal(powers->exponents[i]) < BOUNDED_GRADIENT)
            return true;
    return false;
}

/* Where a sheet ends or changes, its current or its charge jumps, which brings r log r. On a
 * conductor neither does. */
static fano_status mark_singular_corners(fano_block *block, const fano_space *space)
{
    const fano_mesh *mesh = space->cells.mesh;
    struct {
        int change; /* of the sheet's material, from the left to the right */
        bool on_conductor;
    } * corners;
    if (!FANO_NEW(corners, mesh->corner_count + 1))
        return FANO_NO_MEMORY;
    for (size_t i = 0; i < 2 * mesh->triangle_count; i++) {
        const fano_mesh_triangle *t = &mesh->triangles[i / 2];
        int corner = fano_corner_of(mesh, t), edge = i % 2 ? 2 : 0;
        if (corner < 0)
            continue;
        double along = mesh->vertices[t->vertex[1 + i % 2]].x - mesh->vertices[t->vertex[0]].x;
        corners[corner].change += along > 0 ? t->sheet[edge] : -t->sheet[edge];
        corners[corner].on_conductor |= t->edge[edge] == FANO_EDGE_CONDUCTOR;
    }
    for (size_t t = 0; t < mesh->triangle_count; t++) {
        int corner = fano_corner_of(mesh, &mesh->triangles[t]);
        if (corner >= 0 && corners[corner].change && !corners[corner].on_conductor)
            block->triangles[t].singular = 1;
    }
    for (const fano_element *e = space->elements; e < space->elements + space->element_count; e++)
        if (e->radial && is_singular(e->cell->powers))
            block->triangles[e->cell->base].singular = 1;
    free(corners);
    return FANO_OK;
}

static bool is_shown(const fano_fine_cell *cell)
{
    return cell->powers || (fano_cell_is_real(cell) &&
                            pow(creal(fano_layer_ratio(0)), cell->depth) >= SMALLEST_CELL);
}

typedef struct packer {
    const fano_space *space;
    fano_block *block;
    int32_t *rows;  /* by unknown: 1 + its row. The first rows are the corners' own. */
    bool *hidden;   /* by edge: a cell beside it is not shown */
    int (*ring)[2]; /* a corner, and an unknown around it */
    size_t ring_count;
    fano_corner_cells corners;
} packer;

static int32_t shape_of(packer *p, const fano_element *element, size_t i)
{
    int sign = (int)p->space->signs[element->first + i];
    int32_t *row = &p->rows[p->space->unknowns[element->first + i]];
    if (sign && !*row)
        *row = (int32_t)++p->block->head.rows;
    return sign * *row;
}

static fano_status pack_element(packer *p, const fano_element *element)
{
    const fano_mesh *mesh = p->space->cells.mesh;
    const fano_fine_cell *cell = element->cell;
    fano_block_head *head = &p->block->head;
    fano_block_cell own = {
        .triangle = (uint32_t)cell->base, .order = cell->order, .first = head->shapes};
    for (int i = 0; i < 6; i++)
        own.at[i / 2][i % 2] = creal(cell->at[i / 2][i % 2]);
    p->block->cells[head->cells++] = own;
    for (size_t i = 0; i < fano_shape_count(cell->order); i++)
        p->block->shapes[head->shapes++] = shape_of(p, element, i);
    const fano_mesh_triangle *triangle = &mesh->triangles[cell->base];
    const fano_mesh_vertex *tip = &mesh->vertices[triangle->vertex[0]];
    int corner = fano_corner_of(mesh, triangle);
    for (size_t e = 0; e < 3 && corner >= 0; e++) {
        if (!p->hidden[cell->edge[e]])
            continue;
        const size_t ends[2] = {(e + 1) % 3, e};
        fano_block_cell wedge = {.triangle = own.triangle, .order = 1, .first = head->shapes};
        p->block->shapes[head->shapes++] = p->space->node_unknowns[tip->image] < 0 ? 0 : 1 + corner;
        for (int v = 0; v < 2; v++) {
            memcpy(wedge.at[1 + v], own.at[ends[v]], sizeof own.at[0]);
            p->block->shapes[head->shapes++] = shape_of(p, element, ends[v]);
        }
        p->block->cells[head->cells++] = wedge;
        if (!fano_append(&p->ring, &p->ring_count, sizeof *p->ring))
            return FANO_NO_MEMORY;
        p->ring[p->ring_count - 1][0] = corner;
        p->ring[p->ring_count - 1][1] = p->space->unknowns[element->first + e];
    }
    return FANO_OK;
}

/* The cells that stand for the corner elements have the next rows to themselves. */
static void pack_corner_cells(packer *p)
{
    fano_block_head *head = &p->block->head;
    for (size_t c = 0; c < p->corners.count; c++) {
        p->block->cells[head->cells] = p->corners.cells[c];
        p->block->cells[head->cells++].first += head->shapes;
    }
    for (size_t i = 0; i < p->corners.shapes; i++)
        p->block->shapes[head->shapes++] = (int32_t)++head->rows;
}

static fano_status pack_chains(fano_block *block, const fano_field_source *source)
{
    const fano_chains *chains = source->chains;
    block->chain_elements =
        fano_duplicate(chains->elements, chains->element_count, sizeof *chains->elements);
    if (!block->chain_elements)
        return FANO_NO_MEMORY;
    for (size_t i = 0; i < chains->element_count; i++)
        block->chain_elements[i].material = (int32_t)source->labels[chains->elements[i].material];
    block->chains = (fano_block_chains){(uint32_t)chains->element_count, block->head.rows};
    block->head.rows += (uint32_t)chains->coefficients;
    return FANO_OK;
}

static fano_status pack_vectors(const packer *p, const fano_field_source *source)
{
    size_t n = p->space->size, chained = source->chains->coefficients;
    size_t rows = p->block->head.rows;
    double *counts;
    if (!FANO_NEW(p->block->vectors, rows * source->rank) ||
        !FANO_NEW(counts, p->space->cells.mesh->corner_count))
        return FANO_NO_MEMORY;
    for (size_t i = 0; i < p->ring_count; i++)
        counts[p->ring[i][0]]++;
    for (size_t j = 0; j < source->rank; j++) {
        const cplx *from = source->vectors + j * source->chains->size;
        float complex *to = p->block->vectors + j * rows;
        for (size_t i = 0; i < n; i++)
            if (p->rows[i])
                to[p->rows[i] - 1] = (float complex)from[i];
        for (size_t i = 0; i < p->corners.shapes; i++)
            to[rows - chained - p->corners.shapes + i] =
                p->corners.coefficients[i * source->rank + j];
        for (size_t i = 0; i < chained; i++)
            to[rows - chained + i] = (float complex)source->chain_coefficients[j * chained + i];
        for (size_t i = 0; i < p->ring_count; i++)
            to[p->ring[i][0]] += (float complex)(from[p->ring[i][1]] / counts[p->ring[i][0]]);
    }
    free(counts);
    return FANO_OK;
}

static int by_triangle(const void *a, const void *b)
{
    const fano_block_cell *x = a;
    const fano_block_cell *y = b;
    if (x->triangle != y->triangle)
        return x->triangle < y->triangle ? -1 : 1;
    return x->first < y->first ? -1 : 1;
}

fano_status fano_fields_open(fano_fields *fields, const fano_field_source *source)
{
    fano_status status = FANO_OK;
    const fano_space *space = source->space;
    const fano_mesh *mesh = space->cells.mesh;
    packer p = {space, FANO_APPEND(fields->blocks, fields->count), .rows = NULL};
    fano_block *block = p.block;
    FANO_HAVE(block);
    block->head = (fano_block_head){
        source->period,
        mesh->x0,
        source->ends[1],
        source->ends[0],
        .outside = {(int32_t)source->labels[source->outside[0]],
                    source->sides == 2 ? (int32_t)source->labels[source->outside[1]] : -1},
        .orders = source->orders,
        .triangles = (uint32_t)mesh->triangle_count,
        .curves = (uint32_t)mesh->curve_count,
        .rows = (uint32_t)mesh->corner_count,
        .rank = (uint32_t)source->rank,
    };
    block->light = source->light;
    if (!source->bare)
        FANO_TRY(fano_corner_cells_of(source, &p.corners));
    block->curves = fano_duplicate(mesh->curves, mesh->curve_count, sizeof *mesh->curves);
    FANO_HAVE(block->curves && FANO_NEW(block->triangles, mesh->triangle_count) &&
              FANO_NEW(block->cells, 2 * space->element_count + p.corners.count) &&
              FANO_NEW(block->shapes, 2 * space->shape_total + p.corners.shapes) &&
              FANO_NEW(block->records, source->capacity * fano_block_record_length(&block->head)) &&
              FANO_NEW(p.rows, space->size) && FANO_NEW(p.hidden, space->cells.edge_count));
    if (source->conical)
        FANO_HAVE(
            FANO_NEW(block->partners, source->capacity * fano_block_partner_length(&block->head)));
    copy_triangles(block, mesh, source->labels);
    FANO_TRY(mark_singular_corners(block, space));
    for (size_t c = 0; c < space->cells.count; c++)
        for (int e = 0; e < 3 && !is_shown(&space->cells.items[c]); e++)
            p.hidden[space->cells.items[c].edge[e]] = true;
    for (size_t e = 0; e < space->element_count; e++)
        if (is_shown(space->elements[e].cell) && !space->elements[e].radial)
            FANO_TRY(pack_element(&p, &space->elements[e]));
    pack_corner_cells(&p);
    qsort(block->cells, block->head.cells, sizeof *block->cells, by_triangle);
    FANO_TRY(pack_chains(block, source));
    FANO_TRY(pack_vectors(&p, source));
done:
    free(p.rows);
    free(p.hidden);
    free(p.ring);
    free(p.corners.cells);
    free(p.corners.coefficients);
    return status;
}

void fano_fields_add(fano_fields *fields, cplx kappa, cplx phase, const cplx *coordinates,
                     const cplx *amplitudes, const cplx *zetas)
{
    fano_block *block = &fields->blocks[fields->count - 1];
    size_t orders = fano_block_order_count(&block->head);
    cplx *record = block->records + block->head.fields++ * fano_block_record_length(&block->head);
    *record++ = kappa;
    for (size_t j = 0; j < block->head.rank; j++)
        *record++ = phase * coordinates[j];
    memcpy(record, amplitudes, orders * sizeof *record);
    memcpy(record + orders, zetas, orders * sizeof *record);
}

void fano_fields_add_partner(fano_fields *fields, const cplx head[FANO_PARTNER_HEAD], cplx phase,
                             const cplx *coordinates, const cplx *amplitudes)
{
    fano_block *block = &fields->blocks[fields->count - 1];
    cplx *record =
        block->partners + (block->head.fields - 1) * fano_block_partner_length(&block->head);
    memcpy(record, head, FANO_PARTNER_HEAD * sizeof *record);
    record += FANO_PARTNER_HEAD;
    for (size_t j = 0; j < block->head.rank; j++)
        *record++ = phase * coordinates[j];
    memcpy(record, amplitudes, fano_block_order_count(&block->head) * sizeof *record);
}
