/* The binary form, little-endian: "FANOFLDS", a 32-bit version and a 32-bit count of blocks; then
 * for each block its head and its arrays, in the order of fano_block. Version 2 adds each
 * block's light, version 3 then its chains, and version 4 then a 32-bit flag and, if that is set,
 * its partners. The lowest version that holds all blocks is written. */
#include <math.h>
#include <string.h>

#include "base/check.h"
#include "field/plain_layers.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the records are written as they are");
_Static_assert(sizeof(fano_block_head) == 72 && sizeof(fano_block_triangle) == 72 &&
                   sizeof(fano_block_cell) == 64 && sizeof(fano_mesh_curve) == 256 &&
                   sizeof(fano_block_light) == 24 && sizeof(fano_block_chains) == 8 &&
                   sizeof(fano_chain_element) == 32,
               "a change of layout needs a new version, and a reader for this one");

enum {
    FIRST_VERSION = 1,
    WITH_LIGHT = 2,
    WITH_CHAINS = 3,
    WITH_PARTNERS = 4,
    VERSION = 4,
    ARRAYS = 6,
    PIECE = 1 << 20
};

typedef struct preamble {
    char magic[8];
    uint32_t version;
    uint32_t blocks;
} preamble;

typedef struct array {
    void *pointer; /* the address of the block's member */
    size_t count;
    size_t size;
} array;

static void list_arrays(fano_block *b, array arrays[ARRAYS])
{
    const fano_block_head *h = &b->head;
    arrays[0] = (array){&b->triangles, h->triangles, sizeof *b->triangles};
    arrays[1] = (array){&b->curves, h->curves, sizeof *b->curves};
    arrays[2] = (array){&b->cells, h->cells, sizeof *b->cells};
    arrays[3] = (array){&b->shapes, h->shapes, sizeof *b->shapes};
    arrays[4] = (array){&b->vectors, (size_t)h->rows * h->rank, sizeof *b->vectors};
    arrays[5] = (array){&b->records, h->fields * fano_block_record_length(h), sizeof *b->records};
}

static uint32_t version_for(const fano_block *block)
{
    if (block->partners)
        return WITH_PARTNERS;
    if (block->chains.elements)
        return WITH_CHAINS;
    return block->light.amplitude != 0 ? WITH_LIGHT : FIRST_VERSION;
}

static size_t partners_length(const fano_block_head *head, uint32_t conical)
{
    return conical ? head->fields * fano_block_partner_length(head) : 0;
}

fano_status fano_fields_write(const fano_fields *fields, FILE *file, fano_error *error)
{
    preamble start = {{'F', 'A', 'N', 'O', 'F', 'L', 'D', 'S'},
                      FIRST_VERSION,
                      fields ? (uint32_t)fields->count : 0};
    for (size_t i = 0; i < start.blocks; i++)
        if (version_for(&fields->blocks[i]) > start.version)
            start.version = version_for(&fields->blocks[i]);
    bool written = fwrite(&start, sizeof start, 1, file) == 1;
    for (size_t i = 0; i < start.blocks && written; i++) {
        fano_block block = fields->blocks[i];
        array arrays[ARRAYS];
        list_arrays(&block, arrays);
        written = fwrite(&block.head, sizeof block.head, 1, file) == 1;
        for (const array *a = arrays; a < arrays + ARRAYS && written; a++) {
            const void *items;
            memcpy(&items, a->pointer, sizeof items);
            written = a->count == 0 || fwrite(items, a->size, a->count, file) == a->count;
        }
        if (start.version >= WITH_LIGHT)
            written = written && fwrite(&block.light, sizeof block.light, 1, file) == 1;
        size_t count = block.chains.elements;
        if (start.version >= WITH_CHAINS)
            written = written && fwrite(&block.chains, sizeof block.chains, 1, file) == 1 &&
                      (count == 0 || fwrite(block.chain_elements, sizeof *block.chain_elements,
                                            count, file) == count);
        uint32_t conical = block.partners != NULL;
        count = partners_length(&block.head, conical);
        if (start.version >= WITH_PARTNERS)
            written = written && fwrite(&conical, sizeof conical, 1, file) == 1 &&
                      (count == 0 || fwrite(block.partners, sizeof(cplx), count, file) == count);
    }
    return written ? FANO_OK : FANO_FAIL(error, FANO_IO, "", "cannot write the fields: %m");
}

/* The array grows as it is read, so that a damaged count costs no more than the file holds. */
static fano_status read_array(FILE *file, const array *a)
{
    char *items = NULL;
    if (a->count > SIZE_MAX / 4 / a->size)
        return FANO_IO;
    size_t total = a->count * a->size;
    for (size_t have = 0; have < total;) {
        size_t more = total - have < have + PIECE ? total - have : have + PIECE;
        items = realloc(
            items, have + more); // NOLINT(bugprone-suspicious-realloc-usage): the block keeps it
        if (!items)
            return FANO_NO_MEMORY;
        memcpy(a->pointer, &items, sizeof items);
        if (fread(items + have, 1, more, file) != more)
            return FANO_IO;
        have += more;
    }
    return FANO_OK;
}

static bool is_sound(const fano_block *b)
{
    const fano_block_head *h = &b->head;
    for (size_t i = 0; i < 3 * (size_t)h->triangles; i++) {
        const fano_block_triangle *t = &b->triangles[i / 3];
        const double *vertex = t->vertices[i % 3];
        if (t->curves[i % 3] >= (int64_t)h->curves || t->material < 0 ||
            !(fabs(vertex[0] - h->x0) < 2 && fabs(vertex[1]) < 1e9))
            return false;
    }
    for (size_t i = 0; i < h->cells; i++) {
        const fano_block_cell *c = &b->cells[i];
        if (c->triangle >= h->triangles || (i > 0 && c->triangle < c[-1].triangle) ||
            c->order < 1 || c->order > FANO_MAX_ORDER ||
            c->first + fano_shape_count(c->order) > h->shapes)
            return false;
    }
    for (size_t i = 0; i < h->shapes; i++)
        if (llabs(b->shapes[i]) > h->rows)
            return false;
    return b->light.row < fano_block_order_count(h) && b->chains.first_row <= h->rows &&
           fano_block_chains_are_sound(b);
}

static fano_status read_block(FILE *file, uint32_t version, fano_block *block)
{
    fano_status status = FANO_OK;
    const fano_block_head *h = &block->head;
    if (fread(&block->head, sizeof *h, 1, file) != 1 || h->orders < 0 || h->orders > 1 << 20 ||
        h->rank == 0 || h->rank > 1 << 20 || h->cells == 0 || !(h->period > 0) ||
        !(h->y_top > h->y_bottom) || !isfinite(h->y_top - h->y_bottom))
        return FANO_IO;
    array arrays[ARRAYS];
    list_arrays(block, arrays);
    for (int i = 0; i < ARRAYS; i++)
        FANO_TRY(read_array(file, &arrays[i]));
    if (version >= WITH_LIGHT && fread(&block->light, sizeof block->light, 1, file) != 1)
        return FANO_IO;
    if (version >= WITH_CHAINS && fread(&block->chains, sizeof block->chains, 1, file) != 1)
        return FANO_IO;
    FANO_TRY(read_array(file, &(array){&block->chain_elements, block->chains.elements,
                                       sizeof *block->chain_elements}));
    uint32_t conical = 0;
    if (version >= WITH_PARTNERS && fread(&conical, sizeof conical, 1, file) != 1)
        return FANO_IO;
    FANO_TRY(
        read_array(file, &(array){&block->partners, partners_length(h, conical), sizeof(cplx)}));
    FANO_TRY(is_sound(block) ? FANO_OK : FANO_IO);
done:
    return status;
}

fano_status fano_fields_read(FILE *file, fano_fields **fields, fano_error *error)
{
    preamble start;
    if (fread(&start, sizeof start, 1, file) != 1 || memcmp(start.magic, "FANOFLDS", 8) != 0)
        return FANO_FAIL(error, FANO_IO, "", "this is not a file of fields");
    if (start.version < FIRST_VERSION || start.version > VERSION)
        return FANO_FAIL(error, FANO_IO, "", "the fields have format %u, from a newer Fano",
                         start.version);
    fano_fields *own = fano_fields_new();
    fano_status status = own ? FANO_OK : FANO_NO_MEMORY;
    for (size_t i = 0; i < start.blocks && status == FANO_OK; i++) {
        fano_block *block = FANO_APPEND(own->blocks, own->count);
        status = block ? read_block(file, start.version, block) : FANO_NO_MEMORY;
    }
    if (status == FANO_OK) {
        *fields = own;
        return FANO_OK;
    }
    fano_fields_free(own);
    return status == FANO_IO ? FANO_FAIL(error, status, "", "the stored fields are damaged")
                             : FANO_OUT_OF_MEMORY(error);
}
