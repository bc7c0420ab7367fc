/* The chain of order 0 goes through all the layers of its side, so its elements give their
 * materials, and each is one band of the grid. */
#include "field/plain_layers.h"

#include <math.h>

#include "base/check.h"
#include "field/thresholds.h"

static bool continues(const fano_chain_element *e)
{
    return e->first == e[-1].first + (uint32_t)e[-1].degree;
}

bool fano_block_chains_are_sound(const fano_block *block)
{
    const fano_block_head *h = &block->head;
    for (size_t i = 0; i < block->chains.elements; i++) {
        const fano_chain_element *e = &block->chain_elements[i];
        if (e->degree < 1 || e->degree > FANO_MAX_CHAIN_DEGREE || e->material < 0 ||
            llabs(e->n) > h->orders ||
            (size_t)block->chains.first_row + e->first + (size_t)e->degree >= h->rows ||
            !(fmin(e->y[0], e->y[1]) >= h->y_bottom && fmax(e->y[0], e->y[1]) <= h->y_top &&
              fabs(e->y[1] - e->y[0]) > 0))
            return false;
    }
    return true;
}

fano_status fano_view_find_chains(fano_field_view *view)
{
    const fano_block *block = view->block;
    view->mesh_ends[0] = block->head.y_top;
    view->mesh_ends[1] = block->head.y_bottom;
    view->chain_coefficients = view->coefficients + block->chains.first_row;
    for (size_t i = 0; i < block->chains.elements; i++) {
        const fano_chain_element *e = &block->chain_elements[i];
        if (i == 0 || !continues(e)) {
            fano_chain *chain = FANO_APPEND(view->chains, view->chain_count);
            if (!chain)
                return FANO_NO_MEMORY;
            *chain = (fano_chain){.side = e->y[1] < e->y[0], .elements = e};
            view->mesh_ends[chain->side] = e->y[0];
        }
        view->chains[view->chain_count - 1].count++;
    }
    return FANO_OK;
}

/* One order's w_n and its slope, at some height. */
typedef struct term {
    int n;
    cplx value, slope;
} term;

/* `within` picks the element, and y may be on its end. False if the chain is not there. */
static bool read_term(const fano_field_view *view, const fano_chain *chain, double within, double y,
                      term *own, int *material)
{
    const fano_chain_element *e = fano_chain_locate(chain->elements, chain->count, within);
    if (!e)
        return false;
    own->n = e->n;
    own->value = fano_chain_value(e, view->chain_coefficients, y, &own->slope);
    *material = e->n == 0 ? e->material : *material;
    return true;
}

static void add_term(const term *own, cplx turn, cplx w[3])
{
    w[0] += own->value * turn;
    w[1] += 2 * M_PI * I * own->n * own->value * turn;
    w[2] += own->slope * turn;
}

fano_field_jet fano_plain_jet(const fano_field_view *view, double x, double y)
{
    cplx w[3] = {0};
    int material = -1;
    double within = y < view->mesh_ends[1] ? fmin(y + NUDGE, view->mesh_ends[1]) : y + NUDGE;
    term own;
    for (const fano_chain *c = view->chains; c < view->chains + view->chain_count; c++)
        if (read_term(view, c, within, y, &own, &material))
            add_term(&own, cexp(2 * M_PI * I * own.n * x), w);
    return fano_field_jet_of(view, w, x, material);
}

typedef struct band {
    const fano_chain_element *element;
    size_t rows, columns;
} band;

/* The columns follow the highest order that shows on either face. */
static band band_of(const fano_field_view *view, const fano_chain *spine, size_t index,
                    double largest)
{
    const fano_chain_element *e = &spine->elements[index];
    int highest = 0, material = 0;
    term own;
    for (const fano_chain *c = view->chains; c < view->chains + view->chain_count; c++)
        for (int end = 0; end < 2 && abs(c->elements->n) > highest; end++)
            if (read_term(view, c, e->y[end], e->y[end], &own, &material) &&
                cabs(own.value) > FAINT_ORDER * largest)
                highest = abs(own.n);
    double waves = highest + cabs(view->kappa) / (2 * M_PI);
    double rows = spine->count > MANY_BANDS ? COARSE_BAND_ROWS : e->degree + 2;
    return (band){e,
                  (size_t)fmin(fmax(ceil(fabs(e->y[1] - e->y[0]) / FINE), COARSE_BAND_ROWS), rows),
                  (size_t)fmin(ceil(COLUMNS_PER_WAVE * fmax(waves, 0.25)), MOST_COLUMNS)};
}

void fano_plain_grid_size(const fano_field_view *view, size_t *points, size_t *triangles)
{
    double largest = fano_field_view_size(view);
    for (const fano_chain *c = view->chains; c < view->chains + view->chain_count; c++)
        for (size_t i = 0; i < c->count && c->elements->n == 0; i++) {
            band b = band_of(view, c, i, largest);
            *points += (b.rows + 1) * (b.columns + 1);
            *triangles += 2 * b.rows * b.columns;
        }
}

static void add_triangles(band b, fano_field_mesh *mesh)
{
    for (size_t i = 0; i < 2 * b.rows * b.columns; i++) {
        size_t own = mesh->point_count + i / 2 + i / 2 / b.columns, above = own + b.columns + 1;
        size_t *triangle = mesh->triangles[mesh->triangle_count];
        triangle[0] = own;
        triangle[1] = i % 2 ? above + 1 : own + 1;
        triangle[2] = i % 2 ? above : above + 1;
        mesh->materials[mesh->triangle_count++] = b.element->material;
    }
}

/* `w` has room for a row of jets. */
static void show_band(const fano_field_view *view, band b, cplx (*w)[3], fano_field_mesh *mesh,
                      fano_field_jet *jets, double *largest)
{
    const fano_block_head *h = &view->block->head;
    double low = fmin(b.element->y[0], b.element->y[1]);
    double height = fabs(b.element->y[1] - b.element->y[0]), step = 1 / (double)b.columns;
    if (mesh)
        add_triangles(b, mesh);
    for (size_t j = 0; j <= b.rows; j++) {
        double y = low + height * (double)j / (double)b.rows;
        int material = 0;
        term own;
        for (size_t i = 0; i <= b.columns; i++)
            w[i][0] = w[i][1] = w[i][2] = 0;
        for (const fano_chain *c = view->chains; c < view->chains + view->chain_count; c++) {
            if (!read_term(view, c, y + (j ? -NUDGE : NUDGE), y, &own, &material))
                continue;
            cplx turn = cexp(2 * M_PI * I * own.n * h->x0), by = cexp(2 * M_PI * I * own.n * step);
            for (size_t i = 0; i <= b.columns; i++, turn *= by)
                add_term(&own, turn, w[i]);
        }
        for (size_t i = 0; i <= b.columns; i++) {
            double x = h->x0 + (double)i / (double)b.columns;
            fano_field_jet jet = fano_field_jet_of(view, w[i], x, b.element->material);
            *largest = fmax(*largest, cabs(jet.u));
            if (!mesh)
                continue;
            if (jets)
                jets[mesh->point_count] = jet;
            mesh->points[mesh->point_count][0] = x * h->period;
            mesh->points[mesh->point_count][1] = y * h->period;
            mesh->values[mesh->point_count++] = jet.u;
        }
    }
}

fano_status fano_plain_grid(const fano_field_view *view, fano_field_mesh *mesh,
                            fano_field_jet *jets, double *largest)
{
    double size = fano_field_view_size(view);
    cplx(*w)[3];
    if (!FANO_NEW(w, MOST_COLUMNS + 1))
        return FANO_NO_MEMORY;
    for (const fano_chain *c = view->chains; c < view->chains + view->chain_count; c++)
        for (size_t i = 0; i < c->count && c->elements->n == 0; i++)
            show_band(view, band_of(view, c, i, size), w, mesh, jets, largest);
    free(w);
    return FANO_OK;
}

fano_status fano_plain_outline(const fano_field_view *view, fano_outline *outline)
{
    const fano_block_head *h = &view->block->head;
    for (const fano_chain *c = view->chains; c < view->chains + view->chain_count; c++)
        for (size_t i = 0; i < c->count && c->elements->n == 0; i++) {
            const fano_chain_element *e = &c->elements[i];
            if (e->material == (i + 1 < c->count ? e[1].material : h->outside[c->side]))
                continue;
            double *segment =
                fano_append(&outline->segments, &outline->segment_count, sizeof *outline->segments);
            if (!segment)
                return FANO_NO_MEMORY;
            segment[0] = outline->x[0];
            segment[2] = outline->x[1];
            segment[1] = segment[3] = e->y[1] * h->period;
        }
    return FANO_OK;
}
