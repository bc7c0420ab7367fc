#include "rom/shifts.h"

#include <math.h>
#include <string.h>

#include "base/check.h"
#include "base/threads.h"

/* Fresh pages cost about as much as factoring again. So there is room for one more LU only after
 * every few, and no more than this memory. */
static const size_t MEMORY = (size_t)32 << 20;
enum { MADE_FOR_EACH_KEPT = 6 };
/* That cost is nothing to speak of within this much. */
static const size_t FREE_MEMORY = (size_t)6 << 20;

/* An LU is made this share of |k| beside its point, which may be an eigenvalue. */
static const double ASIDE = 1e-6;

/* How much a step in the coefficients' parameter spoils a shift, against the same step in k. */
static const double PARAMETER_WEIGHT = 0.3;

void fano_shifts_clear(fano_shifts *shifts)
{
    for (size_t i = 0; i < shifts->count; i++)
        shifts->op->methods->release(shifts->items[i].lu);
    *shifts = (fano_shifts){
        .op = shifts->op, .threads = shifts->threads, .go_on = shifts->go_on, .user = shifts->user};
}

fano_shift *fano_shifts_nearest(fano_shifts *shifts, const fano_coefficients *coeffs, cplx k,
                                double *distance)
{
    fano_shift *nearest = NULL;
    *distance = INFINITY;
    for (size_t i = 0; i < shifts->count; i++) {
        fano_shift *shift = &shifts->items[i];
        double step =
            cabs(shift->k - k) + PARAMETER_WEIGHT * cabs(shift->parameter - coeffs->parameter);
        if (step / cabs(k) < *distance || !nearest) {
            *distance = step / cabs(k);
            nearest = shift;
        }
    }
    if (nearest)
        nearest->used = ++shifts->uses;
    return nearest;
}

size_t fano_shifts_at_once(const fano_shifts *shifts)
{
    enum { MOST = 4 }; /* each costs its memory, and more points at once make a larger basis */
    return shifts->threads < 1 ? 1 : shifts->threads < MOST ? (size_t)shifts->threads : MOST;
}

size_t fano_shifts_room(const fano_shifts *shifts)
{
    size_t least = fano_shifts_at_once(shifts);
    if (shifts->count == 0)
        return least;
    size_t bytes = 1 + shifts->op->methods->bytes(shifts->items[0].lu);
    size_t earned = FREE_MEMORY / bytes + shifts->made / MADE_FOR_EACH_KEPT;
    size_t room = least + (earned < MEMORY / bytes ? earned : MEMORY / bytes);
    return room < FANO_MAX_SHIFTS ? room : FANO_MAX_SHIFTS;
}

typedef struct batch {
    const fano_split_form *op;
    const fano_coefficients *coeffs;
    const cplx *const *zs;
    fano_shift *slots[FANO_MAX_SHIFTS];
} batch;

/* A root follows k to first order, unless it is so near its branch point that it would change much.
 * `work` holds two points. */
static void move_aside(const fano_coefficients *coeffs, cplx *z, cplx *work)
{
    cplx step = ASIDE * I * z[0], *slopes = work + coeffs->roots;
    if (coeffs->roots > 0)
        coeffs->radicands(coeffs, z[0], work, slopes);
    z[0] += step;
    for (size_t j = 0; j < coeffs->roots; j++)
        if (cabs(step * slopes[j]) < 0.1 * fano_abs2(z[j + 1]))
            z[j + 1] += step * slopes[j] / (2 * z[j + 1]);
}

static fano_status factor_one(void *context, size_t index, int thread)
{
    (void)thread;
    const batch *b = context;
    size_t length = fano_riemann_length(b->coeffs);
    cplx *z = fano_matrix(3 * length + fano_weight_count(b->op), 1);
    if (!z)
        return FANO_NO_MEMORY;
    memcpy(z, b->zs[index], length * sizeof *z);
    move_aside(b->coeffs, z, z + length);
    b->coeffs->weights(b->coeffs, z, NULL, z + length);
    b->slots[index]->k = z[0];
    b->slots[index]->parameter = b->coeffs->parameter;
    fano_status status = b->op->methods->factor(b->op, z + length, &b->slots[index]->lu, NULL);
    free(z);
    return status;
}

fano_status fano_shifts_add(fano_shifts *shifts, const fano_coefficients *coeffs,
                            const cplx *const *zs, size_t count, const void **lus)
{
    if (shifts->go_on && !shifts->go_on(shifts->user))
        return FANO_CANCELLED;
    batch b = {.op = shifts->op, .coeffs = coeffs, .zs = zs};
    size_t room = fano_shifts_room(shifts);
    for (size_t i = 0; i < count; i++) {
        fano_shift *slot = &shifts->items[0];
        if (shifts->count < room)
            slot = &shifts->items[shifts->count++];
        else
            for (size_t j = 1; j < shifts->count; j++)
                slot = shifts->items[j].used < slot->used ? &shifts->items[j] : slot;
        slot->used = ++shifts->uses;
        b.slots[i] = slot;
    }
    shifts->made += count;
    fano_status status = fano_parallel(shifts->threads, count, factor_one, &b);
    for (size_t i = 0; lus && i < count; i++)
        lus[i] = b.slots[i]->lu;
    if (status != FANO_OK)
        fano_shifts_clear(shifts);
    return status;
}
