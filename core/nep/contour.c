#include "nep/contour.h"

#include <math.h>
#include <string.h>

#include "base/check.h"
#include "base/random.h"
#include "base/threads.h"
#include "nep/thresholds.h"

/* A mode that hardly feels a branch point appears at both t and -t of a square-root map, and
 * cancels in the even moments. Modes that share a vector cancel likewise. Four blocks see both. */
enum { BLOCKS = 4 };

enum { BATCH_NUMBERS = 1 << 20 }; /* solutions held at once */

typedef struct sampler {
    fano_contour *contour;
    const fano_split_form *op;
    const fano_local_variable *variable;
    cplx *probes;
    bool between;    /* only the odd nodes are taken */
    size_t first;    /* of those taken, the first of the batch */
    cplx *solutions; /* by node of the batch */
    void **lus;      /* by thread */
    cplx *scratch;   /* by thread */
    size_t scratch_length;
} sampler;

/* Off the real axis, where the eigenvalues of lossless problems lie. */
double fano_contour_turn(size_t nodes)
{
    return 2 * M_PI * 0.41 / (double)nodes;
}

cplx fano_contour_node(const fano_contour *contour, size_t j)
{
    double angle = contour->turn + 2 * M_PI * (double)j / (double)contour->nodes;
    return cos(angle) + I * sin(angle);
}

static size_t node_of(const sampler *s, size_t index)
{
    return s->between ? 2 * (s->first + index) + 1 : s->first + index;
}

static fano_status sample(void *context, size_t index, int thread)
{
    sampler *s = context;
    const fano_split_form *op = s->op;
    const fano_coefficients *coeffs = s->variable->coeffs;
    fano_contour *c = s->contour;
    size_t node = node_of(s, index);
    cplx *z = s->scratch + (size_t)thread * s->scratch_length;
    cplx *weights = z + fano_riemann_length(coeffs);
    fano_local_point(s->variable, fano_contour_node(c, node), z, NULL,
                     weights + fano_weight_count(op));
    coeffs->weights(coeffs, z, NULL, weights);
    fano_status status =
        op->methods->factor(op, weights, &s->lus[thread], &c->log_determinants[node]);
    if (status != FANO_OK)
        return status;
    cplx *x = s->solutions + index * c->size * c->probes;
    memcpy(x, s->probes, c->size * c->probes * sizeof *x);
    return op->methods->solve(op, s->lus[thread], false, x, c->probes);
}

/* Add a batch of solutions to the moments. `powers` holds count x 3 blocks numbers. */
static void accumulate(const sampler *s, size_t count, cplx *powers)
{
    fano_contour *c = s->contour;
    size_t length = c->size * c->probes;
    for (size_t i = 0; i < count; i++) {
        cplx t = fano_contour_node(c, node_of(s, i));
        cplx power = t / (double)c->nodes;
        for (size_t p = 0; p < 2 * c->blocks; p++) {
            powers[p * count + i] = power;
            if (p < c->blocks)
                powers[(2 * c->blocks + p) * count + i] = node_of(s, i) % 2 ? 0 : 2 * power;
            power *= t;
        }
        c->integrand += fano_norm(length, s->solutions + i * length) / (double)c->nodes;
    }
    fano_gemm('N', 'N', length, 3 * c->blocks, count, 1, s->solutions, length, powers, count, 1,
              c->moments, length);
}

static fano_status add_nodes(fano_contour *contour, const fano_integrand *f, bool between)
{
    fano_status status = FANO_OK;
    const fano_split_form *op = f->op;
    const fano_local_variable *variable = f->variable;
    size_t n = op->size, probes = contour->probes, nodes = contour->nodes / (1 + between);
    uint64_t seed = f->seed;
    int threads = f->threads;
    size_t batch = (size_t)threads * (1 + BATCH_NUMBERS / (n * probes * (size_t)threads));
    batch = batch < nodes ? batch : nodes;
    sampler s = {
        .contour = contour,
        .op = op,
        .variable = variable,
        .between = between,
        .probes = fano_matrix(n, probes),
        .solutions = fano_matrix(n * probes, batch),
        .lus = fano_calloc((size_t)threads, sizeof(void *)),
        .scratch_length = fano_riemann_length(variable->coeffs) + fano_weight_count(op) +
                          fano_local_work_length(variable->coeffs),
    };
    s.scratch = fano_matrix(s.scratch_length, (size_t)threads);
    cplx *powers = fano_matrix(batch, 3 * contour->blocks);
    FANO_HAVE(s.probes && s.solutions && s.lus && s.scratch && powers);
    for (size_t i = 0; i < n * probes; i++)
        s.probes[i] = fano_random_complex(&seed);
    for (; s.first < nodes; s.first += batch) {
        size_t count = nodes - s.first < batch ? nodes - s.first : batch;
        FANO_TRY(fano_parallel(threads, count, sample, &s));
        accumulate(&s, count, powers);
    }
    if (!isfinite(contour->integrand))
        status = FANO_NUMERIC;
done:
    for (int i = 0; s.lus && i < threads; i++)
        op->methods->release(s.lus[i]);
    free(s.lus);
    free(s.probes);
    free(s.solutions);
    free(s.scratch);
    free(powers);
    return status;
}

fano_status fano_contour_integrate(fano_contour *contour, const fano_integrand *f, size_t nodes,
                                   bool halved)
{
    size_t n = f->op->size;
    size_t probes = f->probes < n ? f->probes : n;
    size_t blocks = nodes / 4 < BLOCKS ? nodes / 4 : BLOCKS;
    *contour = (fano_contour){
        .size = n,
        .nodes = halved ? nodes / 2 : nodes,
        .turn = fano_contour_turn(nodes),
        .probes = probes,
        .blocks = blocks,
        .moments = fano_matrix(n * probes, 3 * blocks),
        .log_determinants = fano_matrix(nodes, 1),
    };
    return contour->moments && contour->log_determinants ? add_nodes(contour, f, false)
                                                         : FANO_NO_MEMORY;
}

fano_status fano_contour_complete(fano_contour *contour, const fano_integrand *f)
{
    size_t length = contour->size * contour->probes * contour->blocks;
    memcpy(contour->moments + 2 * length, contour->moments, length * sizeof(cplx));
    fano_scale(2 * length, 0.5, contour->moments);
    contour->integrand /= 2;
    for (size_t j = contour->nodes; j-- > 0;)
        contour->log_determinants[2 * j] = contour->log_determinants[j];
    contour->nodes *= 2;
    return add_nodes(contour, f, true);
}

void fano_contour_clear(fano_contour *contour)
{
    free(contour->moments);
    free(contour->log_determinants);
    *contour = (fano_contour){0};
}

double fano_contour_indicator(const fano_contour *contour)
{
    size_t length = contour->size * contour->probes * contour->blocks;
    double all = fano_norm(length, contour->moments);
    double half = fano_norm(length, contour->moments + 2 * length);
    return all <= MOMENT_NOISE * contour->integrand ? 0 : all / fmax(half, all);
}
