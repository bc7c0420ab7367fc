/* Integrated Legendre polynomials on the sides, and their products with Jacobi polynomials inside
 * (Beuchler and Schoeberl, Numer. Math. 103, 2006), scaled to a gradient of order 1. */
#include "fem/shape.h"

#include <math.h>

#include "base/memory.h"

/* A value with its derivatives in xi and eta. */
typedef struct dual {
    double v, x, y;
} dual;

static dual sum(double a, dual p, double b, dual q)
{
    return (dual){a * p.v + b * q.v, a * p.x + b * q.x, a * p.y + b * q.y};
}

static dual product(dual p, dual q)
{
    return (dual){p.v * q.v, p.x * q.v + p.v * q.x, p.y * q.v + p.v * q.y};
}

/* out[n] = t^n L_n(s / t) for n from 2, where s = b - a, t = a + b and L_n' is a Legendre
 * polynomial of unit norm. */
static void side_functions(int order, dual a, dual b, dual *out)
{
    dual s = sum(1, b, -1, a);
    dual t = sum(1, a, 1, b);
    dual t2 = product(t, t);
    dual older = {1, 0, 0};
    dual old = s;
    for (int n = 2; n <= order; n++) {
        dual lowered = product(t2, older);
        dual next = sum((2.0 * n - 1) / n, product(s, old), -(n - 1.0) / n, lowered);
        double scale = 1 / sqrt(4.0 * n - 2);
        out[n] = sum(scale, next, -scale, lowered);
        older = old;
        old = next;
    }
}

void fano_side_evaluate(int order, double s, double *values, double *slopes)
{
    dual f[FANO_MAX_ORDER + 1] = {{1 - s, -1, 0}, {s, 1, 0}};
    side_functions(order, f[0], f[1], f);
    for (int n = 0; n <= order; n++) {
        values[n] = f[n].v;
        slopes[n] = f[n].x;
    }
}

/* out[n] = P_n^(alpha, 1)(x) for n below `count`. */
static void jacobi(int count, double alpha, dual x, dual *out)
{
    const dual one = {1, 0, 0};
    out[0] = one;
    out[1] = sum((alpha + 3) / 2, x, (alpha - 1) / 2, one);
    for (int n = 2; n < count; n++) {
        double c = 2 * n + alpha + 1;
        double divisor = 2 * n * (n + alpha + 1) * (c - 2);
        dual factor =
            sum((c - 1) * c * (c - 2) / divisor, x, (c - 1) * (alpha * alpha - 1) / divisor, one);
        out[n] =
            sum(1, product(factor, out[n - 1]), -2 * (n + alpha - 1) * n * c / divisor, out[n - 2]);
    }
}

static size_t bubble_index(int order, int i, int degree)
{
    return fano_shape_boundary_count(order) + (size_t)((degree - 2) * (degree - 3) / 2 + i - 2);
}

int fano_shape_degree(int order, size_t index)
{
    if (index < 3)
        return 1;
    if (index < fano_shape_boundary_count(order))
        return 2 + (int)(index - 3) % (order - 1);
    int degree = 3;
    while (bubble_index(order, 2, degree + 1) <= index)
        degree++;
    return degree;
}

void fano_shape_evaluate(int order, double xi, double eta, double *values, double *d_xi,
                         double *d_eta)
{
    const dual lambda[3] = {{1 - xi - eta, -1, -1}, {xi, 1, 0}, {eta, 0, 1}};
    dual all[FANO_MAX_FUNCTIONS] = {lambda[0], lambda[1], lambda[2]};
    dual side[FANO_MAX_ORDER + 1];
    for (int e = 2; e >= 0; e--) {
        side_functions(order, lambda[e], lambda[(e + 1) % 3], side);
        for (int n = 2; n <= order; n++)
            all[3 + e * (order - 1) + n - 2] = side[n];
    }
    for (int i = 2; i < order; i++) {
        dual radial[FANO_MAX_ORDER];
        jacobi(order - i, 2 * i - 1, (dual){2 * eta - 1, 0, 2}, radial);
        dual base = product(side[i], lambda[2]);
        for (int j = 0; i + j < order; j++) {
            double scale = (2.0 * i + j) / (j + 1) * sqrt((i + j + 1.0) / (2 * i));
            all[bubble_index(order, i, i + j + 1)] = sum(scale, product(base, radial[j]), 0, base);
        }
    }
    for (size_t i = 0; i < fano_shape_count(order); i++) {
        values[i] = all[i].v;
        if (d_xi) {
            d_xi[i] = all[i].x;
            d_eta[i] = all[i].y;
        }
    }
}

bool fano_locate_in_triangle(const double a[2], const double b[2], const double c[2],
                             const double point[2], double slack, double at[2])
{
    double x = point[0] - a[0];
    double y = point[1] - a[1];
    double determinant = (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]);
    at[0] = (x * (c[1] - a[1]) - y * (c[0] - a[0])) / determinant;
    at[1] = (y * (b[0] - a[0]) - x * (b[1] - a[1])) / determinant;
    return at[0] >= -slack && at[1] >= -slack && at[0] + at[1] <= 1 + slack;
}

void fano_gauss(size_t count, double *points, double *weights)
{
    double n = (double)count;
    for (size_t i = 0; i < count; i++) {
        double x = cos(M_PI * ((double)i + 0.75) / (n + 0.5));
        double slope = 1;
        for (int step = 0; step < 6; step++) {
            double older = 1;
            double old = x;
            for (size_t j = 2; j <= count; j++) {
                double next = ((2 * (double)j - 1) * x * old - ((double)j - 1) * older) / (double)j;
                older = old;
                old = next;
            }
            slope = n * (x * old - older) / (x * x - 1);
            x -= old / slope;
        }
        points[i] = (1 - x) / 2;
        weights[i] = 1 / ((1 - x * x) * slope * slope);
    }
}

void fano_triangle_rule(size_t side, fano_quadrature_point *points)
{
    double x[24];
    double w[24];
    fano_gauss(side, x, w);
    for (size_t i = 0; i < side; i++)
        for (size_t j = 0; j < side; j++)
            points[i * side + j] =
                (fano_quadrature_point){x[j] * (1 - x[i]), x[i], w[i] * w[j] * (1 - x[i])};
}

fano_status fano_shape_integrals(int order, double *integrals)
{
    size_t n = fano_shape_count(order);
    size_t side = (size_t)order + 1;
    fano_quadrature_point *rule;
    if (!FANO_NEW(rule, side * side))
        return FANO_NO_MEMORY;
    fano_triangle_rule(side, rule);
    for (size_t i = 0; i < FANO_INTEGRALS * n * n; i++)
        integrals[i] = 0;
    for (size_t q = 0; q < side * side; q++) {
        double f[FANO_MAX_FUNCTIONS];
        double x[FANO_MAX_FUNCTIONS];
        double y[FANO_MAX_FUNCTIONS];
        fano_shape_evaluate(order, rule[q].xi, rule[q].eta, f, x, y);
        double w = rule[q].weight;
        for (size_t j = 0; j < n; j++)
            for (size_t i = 0; i < n; i++) {
                double *entry = integrals + j * n + i;
                entry[FANO_XI_XI * n * n] += w * (x[i] * x[j]);
                entry[FANO_XI_ETA * n * n] += w * (x[i] * y[j] + y[i] * x[j]);
                entry[FANO_ETA_ETA * n * n] += w * (y[i] * y[j]);
                entry[FANO_XI_VALUE * n * n] += w * (x[i] * f[j] - f[i] * x[j]);
                entry[FANO_ETA_VALUE * n * n] += w * (y[i] * f[j] - f[i] * y[j]);
                entry[FANO_VALUE_VALUE * n * n] += w * (f[i] * f[j]);
            }
    }
    free(rule);
    return FANO_OK;
}
