/* Band numbers and phases over a grid of points: kappas or angles, by values of a parameter.
 *
 * The grid is laid out so that its rows run in the direction with more points, where neighbours are
 * most alike. Modes are followed along every row and down every column (band_tracking.h). A track
 * of a row is a band. It takes the number of the band in the rows before that most of its modes
 * lead back to, and the one phase factor that best continues theirs. So numbers and phases are
 * always continuous along rows, and down columns wherever the two agree: around a point where two
 * bands touch, they cannot. */
#include <math.h>

#include "base/error.h"
#include "base/memory.h"
#include "fano/solve.h"
#include "post/band_tracking.h"

/* A band number, and the factor from a track's phases to the final ones. */
typedef struct identity {
    bool known;
    size_t band;
    double complex turn;
} identity;

/* The evidence that a row's track continues a band. */
typedef struct vote {
    size_t track, band;
    size_t count;
    double complex turn;
} vote;

typedef struct grid {
    fano_point **points; /* by rows, both directions ascending */
    size_t rows, columns;
    bool kappa_rows;        /* kappa varies along rows, not down columns */
    size_t *first;          /* by point, and one more: where its modes start in the next two */
    fano_link *along;       /* tracks numbered within their row */
    fano_link *down;        /* tracks numbered over all columns */
    identity *column_bands; /* by track of `down`, as of the last row that it was in */
    size_t *used_in;        /* by band: 1 + the last row that has it */
    fano_k_point *k_points;
    size_t band_count;
} grid;

static int compare_sizes(size_t a, size_t b)
{
    return (a > b) - (a < b);
}

static double position_of(const fano_point *point)
{
    return isnan(point->kappa) ? point->angle : point->kappa;
}

static fano_band_axis axis_of(const grid *g, bool rows)
{
    if (rows != g->kappa_rows)
        return FANO_ALONG_SWEEP;
    return isnan(g->points[0]->kappa) ? FANO_ALONG_ANGLE : FANO_ALONG_KAPPA;
}

static int by_kappa(const void *left, const void *right)
{
    const fano_point *a = *(fano_point *const *)left;
    const fano_point *b = *(fano_point *const *)right;
    if (position_of(a) != position_of(b))
        return position_of(a) < position_of(b) ? -1 : 1;
    return (a > b) - (a < b);
}

static int by_pair(const void *left, const void *right)
{
    const vote *a = left;
    const vote *b = right;
    return a->track != b->track ? compare_sizes(a->track, b->track)
                                : compare_sizes(a->band, b->band);
}

static int by_support(const void *left, const void *right)
{
    int order = compare_sizes(((const vote *)right)->count, ((const vote *)left)->count);
    return order ? order : by_pair(left, right);
}

static bool follow_columns(grid *g)
{
    size_t total = 0;
    for (size_t column = 0; column < g->columns; column++) {
        for (size_t row = 0; row < g->rows; row++) {
            size_t p = row * g->columns + column;
            double position = g->kappa_rows ? (double)row : position_of(g->points[p]);
            g->k_points[row] = (fano_k_point){g->points[p], position, &g->down[g->first[p]]};
        }
        size_t count = 0;
        if (!fano_track_bands(g->k_points, g->rows, axis_of(g, false), &count))
            return false;
        for (size_t row = 0; row < g->rows; row++) {
            for (size_t m = 0; m < g->k_points[row].point->mode_count; m++)
                g->k_points[row].links[m].track += total;
        }
        total += count;
    }
    return FANO_NEW(g->column_bands, total) != NULL;
}

/* Gather the votes of a row's modes, one for each pair of track and band, the strongest first. */
static size_t count_votes(const grid *g, size_t row, vote *votes)
{
    size_t cast = 0;
    for (size_t i = g->first[row * g->columns]; i < g->first[(row + 1) * g->columns]; i++) {
        const identity *earlier = &g->column_bands[g->down[i].track];
        if (earlier->known)
            votes[cast++] = (vote){g->along[i].track, earlier->band, 1,
                                   earlier->turn * g->down[i].phase * conj(g->along[i].phase)};
    }
    qsort(votes, cast, sizeof *votes, by_pair);
    size_t count = 0;
    for (size_t i = 0; i < cast; i++) {
        if (count > 0 && by_pair(&votes[count - 1], &votes[i]) == 0) {
            votes[count - 1].count++;
            votes[count - 1].turn += votes[i].turn;
        } else {
            votes[count++] = votes[i];
        }
    }
    qsort(votes, count, sizeof *votes, by_support);
    return count;
}

static void name_tracks(grid *g, size_t row, vote *votes, identity *tracks, size_t track_count)
{
    size_t vote_count = row > 0 ? count_votes(g, row, votes) : 0;
    for (const vote *v = votes; v < votes + vote_count; v++) {
        if (tracks[v->track].known || g->used_in[v->band] == row + 1)
            continue;
        double size = cabs(v->turn);
        tracks[v->track] = (identity){true, v->band, size > 0 ? v->turn / size : 1};
        g->used_in[v->band] = row + 1;
    }
    for (size_t t = 0; t < track_count; t++) {
        if (!tracks[t].known)
            tracks[t] = (identity){true, g->band_count++, 1};
    }
}

static void label_row(grid *g, size_t row, const identity *tracks)
{
    for (size_t p = row * g->columns; p < (row + 1) * g->columns; p++) {
        for (size_t m = 0; m < g->points[p]->mode_count; m++) {
            fano_mode *mode = &g->points[p]->modes[m];
            size_t i = g->first[p] + m;
            const identity *track = &tracks[g->along[i].track];
            mode->band = (int)track->band;
            mode->phase = track->turn * g->along[i].phase;
            if (g->column_bands)
                g->column_bands[g->down[i].track] =
                    (identity){true, track->band, mode->phase * conj(g->down[i].phase)};
        }
    }
}

static bool follow_row(grid *g, size_t row)
{
    size_t start = row * g->columns;
    for (size_t column = 0; column < g->columns; column++) {
        const fano_point *point = g->points[start + column];
        double position = g->kappa_rows ? position_of(point) : (double)column;
        g->k_points[column] = (fano_k_point){point, position, &g->along[g->first[start + column]]};
    }
    size_t track_count = 0;
    identity *tracks = NULL;
    vote *votes = NULL;
    bool ok = fano_track_bands(g->k_points, g->columns, axis_of(g, true), &track_count) &&
              FANO_NEW(tracks, track_count) &&
              FANO_NEW(votes, g->first[start + g->columns] - g->first[start]);
    if (ok) {
        name_tracks(g, row, votes, tracks, track_count);
        label_row(g, row, tracks);
    }
    free(tracks);
    free(votes);
    return ok;
}

static bool lay_out(grid *g, fano_point *points, size_t kappas, size_t values)
{
    g->kappa_rows = kappas >= values;
    g->rows = g->kappa_rows ? values : kappas;
    g->columns = g->kappa_rows ? kappas : values;
    fano_point **line = NULL;
    bool ok = FANO_NEW(line, kappas) && FANO_NEW(g->points, kappas * values) &&
              FANO_NEW(g->first, kappas * values + 1);
    for (size_t v = 0; ok && v < values; v++) {
        for (size_t i = 0; i < kappas; i++)
            line[i] = &points[v * kappas + i];
        qsort(line, kappas, sizeof(fano_point *), by_kappa);
        for (size_t i = 0; i < kappas; i++) {
            size_t p = g->kappa_rows ? v * kappas + i : i * values + v;
            g->points[p] = line[i];
            g->first[p + 1] = line[i]->mode_count;
        }
    }
    for (size_t p = 0; ok && p < kappas * values; p++)
        g->first[p + 1] += g->first[p];
    free(line);
    return ok;
}

fano_status fano_link_bands(fano_point *points, size_t count, size_t row_length, fano_error *error)
{
    if (count == 0)
        return FANO_OK;
    if (!points || row_length == 0 || count % row_length != 0)
        return FANO_FAIL(error, FANO_INVALID, "", "%zu points do not fill rows of %zu", count,
                         row_length);
    for (size_t p = 0; p < count; p++) {
        if (!isfinite(position_of(&points[p])) || !isnan(points[p].kappa) != !isnan(points->kappa))
            return FANO_FAIL(error, FANO_INVALID, "/kappa", "kappa %zu is not finite", p);
    }
    fano_status status = FANO_OK;
    grid g = {0};
    FANO_NEED(lay_out(&g, points, row_length, count / row_length));
    size_t modes = g.first[count];
    FANO_NEED(FANO_NEW(g.along, modes) && FANO_NEW(g.used_in, modes));
    FANO_NEED(FANO_NEW(g.k_points, g.columns));
    if (g.rows > 1)
        FANO_NEED(FANO_NEW(g.down, modes) && follow_columns(&g));
    for (size_t row = 0; row < g.rows; row++)
        FANO_NEED(follow_row(&g, row));
done:
    free(g.points);
    free(g.first);
    free(g.along);
    free(g.down);
    free(g.column_bands);
    free(g.used_in);
    free(g.k_points);
    return status;
}
