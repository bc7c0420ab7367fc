#include "table/columns.h"

#include <math.h>

/* In the order of preference. */
static const struct {
    fano_quantity quantity;
    fano_column_role roles[2];
} pairs[] = {{FANO_AS_INDEX, {FANO_ROLE_N, FANO_ROLE_K}},
             {FANO_AS_PERMITTIVITY, {FANO_ROLE_EPS1, FANO_ROLE_EPS2}},
             {FANO_AS_TANGENT, {FANO_ROLE_EPS1, FANO_ROLE_TANGENT}},
             {FANO_AS_DECREMENT, {FANO_ROLE_DELTA, FANO_ROLE_BETA}},
             {FANO_AS_DECREMENT, {FANO_ROLE_DELTA, FANO_ROLE_K}}};

/* Take the columns of a pair, and count how many each part has. */
static void take_pair(const fano_heading *heading, size_t pair, fano_value_columns *values,
                      int counts[2])
{
    *values = (fano_value_columns){.quantity = pairs[pair].quantity};
    for (int part = 0; part < 2; part++)
        counts[part] = fano_heading_find(heading, pairs[pair].roles[part], &values->column[part]);
}

/* Whether a column that is not understood might be the missing part. */
static bool has_stranger(const fano_heading *heading, const fano_table_cells *row)
{
    int column;
    for (fano_column_role role = FANO_ROLE_TANGENT; role <= FANO_ROLE_BETA; role++)
        if (fano_heading_find(heading, role, &column) > 0)
            return true;
    return fano_heading_find(heading, FANO_ROLE_FOREIGN, &column) > 0 ||
           (fano_heading_find(heading, FANO_ROLE_UNKNOWN, &column) > 0 && column < row->count &&
            row->cell[column].kind == FANO_CELL_NUMBER);
}

/* One or two columns after the axis, of which the header says nothing, or that one is a part of eps
 * and stands in its usual place. */
static bool guess(const fano_heading *heading, fano_value_columns *values)
{
    if (heading->count > 3)
        return false;
    *values = (fano_value_columns){FANO_AS_INDEX, {1, heading->count == 3 ? 2 : -1}, true};
    for (int i = 1; i < heading->count; i++) {
        const fano_label *label = &heading->label[i];
        if (label->loose && label->role == pairs[1].roles[i - 1])
            values->quantity = FANO_AS_PERMITTIVITY;
        else if (label->empty || label->role != FANO_ROLE_UNKNOWN)
            return false;
    }
    return true;
}

const char *fano_columns_choose(const fano_heading *heading, const fano_table_cells *row,
                                fano_value_columns *values)
{
    int counts[2];
    size_t pair = 0, pair_count = sizeof pairs / sizeof *pairs;
    /* A literal reading takes a lone n or k before eps. */
    take_pair(heading, 0, values, counts);
    if (heading->literal && counts[0] + counts[1] > 0)
        pair_count = 1;
    for (; pair < pair_count; pair++) {
        take_pair(heading, pair, values, counts);
        if (counts[0] > 0 && counts[1] > 0)
            break;
    }
    bool usable = pair < pair_count;
    if (!usable) {
        /* n or k may have a block of its own, and a material with no loss needs only eps1. */
        take_pair(heading, 0, values, counts);
        usable = counts[0] + counts[1] > 0;
        if (!usable)
            take_pair(heading, 1, values, counts);
        usable = (usable || counts[0] > 0) && !has_stranger(heading, row);
    }
    bool repeated = counts[0] > 1 || counts[1] > 1;
    if ((usable && !repeated) || guess(heading, values))
        return NULL;
    return repeated ? "has several columns for one constant; keep one material and one crystal axis"
                    : "does not say which columns hold the optical constants; name them `n` and "
                      "`k`, or `eps1` and `eps2`";
}

/* It is the nearest axis on the left, of the kind that is most direct. */
int fano_columns_axis(const fano_heading *heading, int value)
{
    int axis = -1;
    for (fano_column_role role = FANO_ROLE_WAVELENGTH; role <= FANO_ROLE_FREQUENCY && axis < 0;
         role++)
        for (int i = 0; i < heading->count; i++)
            if (heading->label[i].role == role && (axis < 0 || i < value))
                axis = i;
    return axis;
}

double complex fano_quantity_index(fano_quantity quantity, double first, double second)
{
    if (quantity == FANO_AS_INDEX || quantity == FANO_AS_DECREMENT)
        return (quantity == FANO_AS_INDEX ? first : 1 - first) + I * second;
    double loss = quantity == FANO_AS_TANGENT ? first * second : second;
    double complex index = csqrt(first + I * fabs(loss));
    return loss < 0 ? conj(index) : index;
}
