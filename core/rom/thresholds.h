/* The numbers by which the reduced model accepts or rejects a basis, a Ritz pair or a solution. A
 * residual is that of G x = b on the full matrices, for probes b whose entries are of size 1. */
#ifndef FANO_ROM_THRESHOLDS_H
#define FANO_ROM_THRESHOLDS_H

/* The test of a basis (greedy.c) */

/* A basis passes if no residual on the area's edge is above this. An eigenvalue that it lacked
 * would leave |l^H b|, which is about 1, and is below this with a chance of about its square for
 * each probe. */
static const double PASSING_RESIDUAL = 0.02;

/* It first grows at this share of |k| from each point where false eigenvalues crowd, if the area
 * comes within CROWDED_REACH times that distance. */
static const double CROWDED_START = 2e-5, CROWDED_REACH = 10;

/* A basis is drawn from the shared one while that is this good, which leaves it room to pass.
 * Otherwise the shared basis grows, at the cost of a sparse LU. */
static const double SHARED_RESIDUAL = 0.013;

/* A search gives up with FANO_LIMIT when the shared basis has this many columns or its own has half
 * as many, since a dense LU at each contour node then costs more than two smaller searches. It also
 * gives up after MAX_IDLE_ROUNDS that added nothing, where rounding keeps the residual up. */
enum { MAX_COLUMNS = 360, MAX_IDLE_ROUNDS = 8 };

/* Accounting for the Ritz pairs of a search (reduced_search.c) */

/* Ritz values are a little off, so the search reaches at least this share of the area's radius
 * beyond it. */
static const double RITZ_MARGIN = 4e-3;

/* Eigenvalues inside an excluded disk are not wanted, but for those within this share of its radius
 * from its edge, which a finer discretisation may move out. */
static const double DISK_RIM = 0.01;

/* A Ritz pair is accounted for when the share of the probes that it carries, less what converged
 * eigenvectors carry, is below this. It could then hide an eigenvalue only with about the chance
 * that PASSING_RESIDUAL leaves. */
static const double UNEXPLAINED_SHARE = 0.03;

/* A Ritz pair whose error bound is below this share of |k| is close to an eigenvalue of the full
 * matrices, however weakly the probes excite it, and must converge. */
static const double ACCURATE_BOUND = 1e-3;

/* An eigenvalue can hide behind as many others as there are probes, if they are within this share
 * of |k| of each other, or within this many times their error bounds. The search then takes more
 * probes. */
static const double CLUSTER_DISTANCE = 1e-4, CLUSTER_BOUNDS = 3;

/* Within this share of |k| from a point where false eigenvalues crowd, they have no end, and the
 * Ritz pairs need not be accounted for. */
static const double CROWDED_CORE = 3e-6;

/* A pair whose algebraic error stays above this share of |k| has not converged. */
static const double LOST_ERROR = 1e-4;

/* What is still unaccounted for after this many searches becomes a gap. Its radius is the pair's
 * error bound, within these shares of |k|. */
enum { MAX_SEARCHES = 5 };
static const double GAP_RADII[2] = {1e-3, 0.05};

/* The error of an eigenvalue (algebraic_error.c) */

/* The rest of the spectrum acts on a Ritz value as one eigenvalue would from this share of |k|
 * away. So no larger separation is counted on. */
static const double LARGEST_SEPARATION = 0.02;

/* The second-order estimate is never taken below this share of the first-order bound, because the
 * sketched residuals and the rounding in the projection cannot vouch for more. */
static const double BEST_SECOND_ORDER = 1e-4;

/* Refining eigenpairs (arnoldi.c) */

/* The error of k must be below this share of |Im k|, so that Q has two or three digits. */
static const double WIDTH_ACCURACY = 0.003;

/* An Im k below this share of |k| belongs to a Hermitian problem, and has nothing to resolve. */
static const double REAL_EIGENVALUE = 1e-13;

/* A pair is corrected no further once its backward error is at the first of these. Below the second
 * it is near rounding error, and one setback ends its corrections. */
static const double ROUNDING_RESIDUAL = 3e-16, SMALL_RESIDUAL = 1e-13;

/* A correction that does not halve the residual is a setback. The iteration stops, and reports the
 * error that it has reached, after this many setbacks or this many rounds. */
enum { MAX_SETBACKS = 4, MAX_ARNOLDI_ROUNDS = 30 };

/* Driven problems (driven.c) */

/* Their iteration stops in the same way, after this many setbacks or rounds. */
enum { MAX_DRIVEN_SETBACKS = 3, MAX_DRIVEN_ROUNDS = 24 };

#endif
