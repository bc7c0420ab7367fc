/* The numbers by which one fit of a table is preferred to another. The cheapest fit wins, and its
 * price is its misfit times a factor for each term. Errors are fractions of |eps|. */
#ifndef FANO_FIT_THRESHOLDS_H
#define FANO_FIT_THRESHOLDS_H

/* A term must divide the misfit by TERM_PRICE to be kept, since it may only follow the noise. A
 * pole near the job's frequencies must divide it by NEAR_PRICE as well, since the search has to
 * leave a disk around it unsearched. */
static const double TERM_PRICE = 1.3, NEAR_PRICE = 2.5;

/* The zone that poles are kept out of reaches this fraction of the frequency beyond the job's. */
static const double MARGIN = 0.12;

/* With as many unknowns as numbers, a close fit proves nothing. So a fit that leaves less than this
 * share of the numbers over is priced as if its error were ROUGH. */
static const double LEAST_FREEDOM = 0.15;

/* No table is more precise than this, so a smaller misfit earns nothing. */
static const double PRECISE = 1e-5;

/* Above this error a fit is poor, and its price rises with the error's square, so that more poles
 * are worth having. */
static const double ROUGH = 0.015;

/* A sum of passive terms is good enough if its error is below CLOSE, and its Im eps is within the
 * fraction CLOSE_LOSS. Otherwise the table may have an absorption edge, and terms with gain are
 * tried, whose sum must still be passive. */
static const double CLOSE = 1e-3, CLOSE_LOSS = 0.5;

/* A change counts as progress if the squared misfit falls to this fraction. Terms are added until
 * PATIENCE in a row make none, and after each at most EXCHANGES old terms are traded for new. */
static const double PROGRESS = 0.85;
enum { PATIENCE = 2, EXCHANGES = 2 };

/* A few rows cannot fix even two terms, so a fit takes in rows beyond the job's frequencies until
 * it has this many. */
enum { FEWEST_ROWS = 8 };

/* Im eps sets Q, so its error is measured against LOSS_SHARE times its own size. That weight stays
 * between 1 and MOST_LOSS_WEIGHT times the weight of Re eps. */
static const double LOSS_SHARE = 8, MOST_LOSS_WEIGHT = 10;

/* A relative error means nothing near zero. So smaller values of |eps|, and of Im eps / |eps|,
 * count as these. */
static const double LEAST_EPS = 0.01, LEAST_LOSS = 1e-5;

/* A loss is weak if Im eps / |eps| is below WEAK_LOSS. It hardly shows in eps, yet sets a high Q.
 * It counts as missed if the error exceeds the share WEAK_MISS of the greater of the row's and the
 * model's, and also LEAST_MISS, which shows only in a Q above 1e7: more than gratings reach. A
 * table whose loss stays below NO_LOSS has none. */
static const double WEAK_LOSS = 1e-3, WEAK_MISS = 1.0 / 3, LEAST_MISS = 1e-8, NO_LOSS = 1e-10;

/* A fit that misses a weak loss is made again, with the error of Im eps measured against
 * WEAK_SHARE times its size: a tenth of it then counts as 1e-4 of eps. No sum of a few poles falls
 * much further than by WEAK_RANGE, so a loss below that share of the greatest counts as that. */
static const double WEAK_SHARE = 1000, WEAK_RANGE = 1e-2;

/* The second fit is taken if it divides the error of the loss by WEAK_GAIN, and if its error of eps
 * is at most that many times the first's, or below EXACT. */
static const double WEAK_GAIN = 2, EXACT = 1e-4;

#endif
