/* Each cell's edges give the stretches of the line that lie in it. A complex cell is placed by its
 * real counterpart, and integrated along the same reference points. */
#include "fem/line.h"

#include <math.h>
#include <string.h>

#include "base/check.h"

enum { PIECES = 6, MOST_CROSSINGS = 3 * PIECES }; /* a curved edge may dip across the line */
static const double BESIDE = 1e-12, SHORTEST_STRETCH = 1e-9;

typedef struct crossing {
    double at[2];
    double x;
} crossing;

typedef struct cutter {
    const fano_mesh *mesh;
    fano_fine_cell cell; /* the real counterpart */
    double y;
} cutter;

static double height_at(const cutter *c, crossing *point)
{
    cplx position[2];
    cplx jacobian[2][2];
    fano_cell_map(c->mesh, &c->cell, point->at[0], point->at[1], position, jacobian);
    point->x = creal(position[0]);
    return creal(position[1]) - c->y;
}

/* The point at s in [0, 3) along the cell's boundary. */
static crossing on_boundary(double s)
{
    if (s < 1)
        return (crossing){{s, 0}, 0};
    return s < 2 ? (crossing){{2 - s, s - 1}, 0} : (crossing){{0, 3 - s}, 0};
}

/* Ascending in x. */
static size_t find_crossings(const cutter *c, crossing *found)
{
    size_t count = 0;
    crossing point = on_boundary(0);
    bool above = height_at(c, &point) > 0;
    for (int i = 1; i <= MOST_CROSSINGS; i++) {
        double ends[2] = {(double)(i - 1) / PIECES, (double)i / PIECES};
        point = on_boundary(ends[1]);
        if ((height_at(c, &point) > 0) == above)
            continue;
        for (int step = 0; step < 48; step++) {
            point = on_boundary((ends[0] + ends[1]) / 2);
            ends[(height_at(c, &point) > 0) != above] = (ends[0] + ends[1]) / 2;
        }
        above = !above;
        size_t place = count++;
        for (; place > 0 && found[place - 1].x > point.x; place--)
            found[place] = found[place - 1];
        found[place] = point;
    }
    return count;
}

/* Newton's method for the reference point over x, and its derivative in x. */
static void locate(const cutter *c, double x, double at[2], double slope[2])
{
    for (int step = 0; step < 6; step++) {
        cplx p[2];
        cplx j[2][2];
        fano_cell_map(c->mesh, &c->cell, at[0], at[1], p, j);
        double determinant = creal(j[0][0] * j[1][1] - j[0][1] * j[1][0]);
        double off[2] = {x - creal(p[0]), c->y - creal(p[1])};
        slope[0] = creal(j[1][1]) / determinant;
        slope[1] = -creal(j[1][0]) / determinant;
        at[0] += slope[0] * off[0] - creal(j[0][1]) * off[1] / determinant;
        at[1] += slope[1] * off[0] + creal(j[0][0]) * off[1] / determinant;
    }
}

static fano_status add_stretch(fano_line *line, const cutter *c, const fano_element *element,
                               const crossing ends[2], int orders)
{
    fano_status status = FANO_OK;
    double run = ends[1].x - ends[0].x;
    size_t count = (size_t)(c->cell.order + 2.2 * orders * run) + 6;
    double *rule;
    FANO_HAVE(FANO_NEW(rule, 2 * count));
    fano_gauss(count, rule, rule + count);
    for (size_t q = 0; q < count && run > BESIDE; q++) {
        fano_line_point *point = FANO_APPEND(line->points, line->count);
        FANO_HAVE(point);
        double slope[2];
        cplx position[2];
        cplx j[2][2];
        for (int i = 0; i < 2; i++)
            point->at[i] = ends[0].at[i] + rule[q] * (ends[1].at[i] - ends[0].at[i]);
        locate(c, ends[0].x + rule[q] * run, point->at, slope);
        fano_cell_map(c->mesh, element->cell, point->at[0], point->at[1], position, j);
        point->element = element;
        point->x = position[0];
        point->weight = rule[count + q] * run * (j[0][0] * slope[0] + j[0][1] * slope[1]);
    }
done:
    free(rule);
    return status;
}

/* A corner element's powers of r need stretches that shrink toward the corner. */
static fano_status add_graded(fano_line *line, const cutter *c, const fano_element *element,
                              const crossing ends[2], int orders)
{
    fano_status status = FANO_OK;
    int near = ends[1].at[0] + ends[1].at[1] < ends[0].at[0] + ends[0].at[1];
    crossing rest[2] = {ends[0], ends[1]};
    while (element->radial && rest[1].x - rest[0].x > SHORTEST_STRETCH) {
        crossing piece[2] = {rest[0], rest[1]};
        crossing *cut = &piece[near];
        cut->x += (rest[!near].x - cut->x) / 4;
        for (int i = 0; i < 2; i++)
            cut->at[i] += (rest[!near].at[i] - cut->at[i]) / 4;
        FANO_TRY(add_stretch(line, c, element, piece, orders));
        rest[!near] = *cut;
    }
    FANO_TRY(add_stretch(line, c, element, rest, orders));
done:
    return status;
}

fano_status fano_line_build(fano_line *line, const fano_space *space, double y, bool above,
                            int orders)
{
    fano_status status = FANO_OK;
    *line = (fano_line){0};
    for (size_t e = 0; e < space->element_count; e++) {
        cutter c = {space->cells.mesh, *space->elements[e].cell,
                    y + (above ? BESIDE : -BESIDE) * (1 + fabs(y))};
        for (int i = 0; i < 6; i++)
            c.cell.at[i / 2][i % 2] = cabs(c.cell.at[i / 2][i % 2]);
        crossing found[MOST_CROSSINGS];
        size_t count = find_crossings(&c, found);
        for (size_t i = 0; i + 1 < count; i += 2)
            FANO_TRY(add_graded(line, &c, &space->elements[e], found + i, orders));
    }
done:
    return status;
}

void fano_line_read(const fano_line *line, const fano_space *space, const cplx *x, int first,
                    size_t count, cplx *coefficients)
{
    memset(coefficients, 0, count * sizeof *coefficients);
    for (size_t q = 0; q < line->count; q++) {
        const fano_line_point *point = &line->points[q];
        cplx shapes[FANO_MAX_CORNER_FUNCTIONS];
        cplx local[FANO_MAX_CORNER_FUNCTIONS];
        fano_element_evaluate(point->element, point->at[0], point->at[1], shapes);
        fano_element_gather(space, point->element, x, local);
        cplx wave = 0;
        for (size_t i = 0; i < point->element->count; i++)
            wave += shapes[i] * local[i];
        wave *= point->weight * cexp(-2 * M_PI * I * first * point->x);
        cplx step = cexp(-2 * M_PI * I * point->x);
        for (size_t n = 0; n < count; n++) {
            coefficients[n] += wave;
            wave *= step;
        }
    }
}
