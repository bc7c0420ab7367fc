/* Stored fields. Those of one discretisation make a block: its cells, a few vectors in single
 * precision, and each field's coordinates in them. Lengths are in periods.
 *
 * The records are written as they are, so they never change within a version of the format. */
#ifndef FANO_FIELD_FIELDS_H
#define FANO_FIELD_FIELDS_H

#include <stdint.h>

#include "fano/field.h"
#include "fem/chains.h"
#include "fem/space.h"

typedef struct fano_block_head {
    double period;
    double x0, y_bottom, y_top; /* of the cell, with its plain layers */
    int32_t outside[2];         /* the half-spaces' materials; -1 for a perfect conductor */
    int32_t orders;
    uint32_t triangles, curves, cells, shapes, rows, rank, fields;
} fano_block_head;

typedef struct fano_block_triangle {
    double vertices[3][2];
    int32_t material; /* the structure's */
    int32_t curves[3];
    int32_t outline;  /* bit e: edge e parts two materials, or carries a sheet */
    int16_t at_sheet; /* 1 if vertex 0 is a corner on a sheet, which the outline need not show */
    int16_t singular; /* 1 if the gradient is infinite at vertex 0 */
} fano_block_triangle;

/* Sorted by their triangle. */
typedef struct fano_block_cell {
    double at[3][2]; /* in their triangle's reference coordinates */
    uint32_t triangle;
    int32_t order;
    uint32_t first; /* into `shapes` */
    int32_t spare;
} fano_block_cell;

/* The incident wave of a block's fields, which their orders' amplitudes leave out. */
typedef struct fano_block_light {
    cplx amplitude; /* at the line of its side; 0 in a block of modes */
    uint32_t row;   /* among the orders */
    float excess;   /* of its wavenumber in y over that order's, in a slanted tensor */
} fano_block_light;

/* The plain layers beyond the triangles. The chains' coefficients are the last rows. */
typedef struct fano_block_chains {
    uint32_t elements, first_row;
} fano_block_chains;

/* kappa_z; 1 if u is Ez and 0 if it is Hz; and the other component's incident amplitude. */
enum { FANO_PARTNER_KAPPA_Z, FANO_PARTNER_IS_MAGNETIC, FANO_PARTNER_INCIDENT, FANO_PARTNER_HEAD };

typedef struct fano_block {
    fano_block_head head;
    fano_block_triangle *triangles;
    fano_mesh_curve *curves;
    fano_block_cell *cells;
    int32_t *shapes;        /* by shape function: 1 + its row, negated with its sign; or 0 */
    float complex *vectors; /* rows x rank */
    /* By field: kappa, `rank` coordinates, each diffraction order's amplitude, then each zeta. */
    cplx *records;
    fano_block_light light;
    fano_block_chains chains;
    fano_chain_element *chain_elements; /* with the structure's materials */
    /* Of conical fields, and otherwise NULL. By field: the three numbers below, then the other
     * component's `rank` coordinates and its orders' amplitudes. */
    cplx *partners;
} fano_block;

struct fano_fields {
    fano_block *blocks;
    size_t count;
};

static inline size_t fano_block_order_count(const fano_block_head *head)
{
    return (head->outside[1] < 0 ? 1 : 2) * (2 * (size_t)head->orders + 1);
}

static inline size_t fano_block_record_length(const fano_block_head *head)
{
    return 1 + head->rank + 2 * fano_block_order_count(head);
}

static inline size_t fano_block_partner_length(const fano_block_head *head)
{
    return FANO_PARTNER_HEAD + head->rank + fano_block_order_count(head);
}

typedef struct fano_field_source {
    const fano_space *space;
    const fano_chains *chains;
    const cplx *vectors;            /* chains->size x rank */
    const cplx *chain_coefficients; /* of the same vectors */
    size_t rank;
    double period;
    const size_t *labels;  /* the structure's index of each of the mesh's materials */
    const size_t *outside; /* the mesh's materials above and below */
    size_t sides;          /* that are open */
    const double *ends;    /* the y of the cell's top and bottom */
    int orders;
    size_t capacity; /* how many fields will be added */
    fano_block_light light;
    bool bare; /* leave the corner elements out, for a sampler that has the space (sampler.h) */
    bool conical;
} fano_field_source;

fano_fields *fano_fields_new(void);

/* Start a block. */
fano_status fano_fields_open(fano_fields *fields, const fano_field_source *source);

/* Add to the last block a field with periodic part phase * vectors * coordinates. The amplitudes
 * already hold that phase. */
void fano_fields_add(fano_fields *fields, cplx kappa, cplx phase, const cplx *coordinates,
                     const cplx *amplitudes, const cplx *zetas);

/* Give that field its other component. */
void fano_fields_add_partner(fano_fields *fields, const cplx head[FANO_PARTNER_HEAD], cplx phase,
                             const cplx *coordinates, const cplx *amplitudes);

/* Move all blocks of `from` to the end. */
fano_status fano_fields_take(fano_fields *fields, fano_fields *from);

/* The block of a field, and the field's record in it. FANO_INVALID if there is no such field. */
fano_status fano_fields_find(const fano_fields *fields, size_t field, const fano_block **block,
                             const cplx **record, fano_error *error);

/* The partner of the field with that record, or NULL. */
const cplx *fano_block_partner(const fano_block *block, const cplx *record);

/* As fano_mesh_map. */
void fano_block_map(const fano_block *block, size_t triangle, const double at[2],
                    double position[2], double jacobian[2][2]);

#endif
