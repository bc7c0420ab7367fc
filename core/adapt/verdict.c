#include "adapt/verdict.h"

#include <math.h>

#include "adapt/thresholds.h"

static fano_verdict shown_false(fano_reason evidence)
{
    return (fano_verdict){FANO_FALSE, evidence};
}

static fano_verdict unresolved(fano_reason why)
{
    return (fano_verdict){FANO_UNRESOLVED, why};
}

/* Another level may settle a doubt. If there is none, the doubt becomes a gap. */
static fano_verdict in_doubt(const fano_evidence *e, fano_reason why)
{
    return e->last_level ? unresolved(why) : (fano_verdict){FANO_UNDECIDED, FANO_NO_REASON};
}

/* A wave that grazes a flat structure solves the equation at the threshold, but is no pole. The
 * matrices put it a little to either side, so its sheet never settles. */
static bool is_threshold(const fano_evidence *e)
{
    bool followed = e->steps >= THRESHOLD_STEPS || e->last_level || e->presence != FANO_PRESENT;
    return e->threshold_distance <
           (e->sheet_unknown && followed ? THRESHOLD_DISTANCE : ON_THRESHOLD);
}

/* A mode cannot leave the spectrum of a finer level, so a count without it shows that it was false.
 * But where nothing false can arise, it means that a level does not resolve the field. */
static fano_verdict judge_missing(const fano_evidence *e)
{
    if (e->presence == FANO_MISSED || !e->can_be_spurious)
        return unresolved(FANO_LOST);
    return shown_false(FANO_VANISHED);
}

/* A spurious eigenvalue near a mode mixes into its field on one level only, because it moves with
 * the mesh. So an eigenvalue that has settled is false only if its field fails twice. */
static fano_verdict judge_field(const fano_evidence *e)
{
    bool settled = e->steps > 0 && e->step <= SETTLED_STEP;
    if (!settled || e->field_failed_before)
        return shown_false(e->field);
    return in_doubt(e, FANO_AMONG_SPURIOUS);
}

/* Whether the last step is short enough for the error estimate to be trusted. */
static bool has_credible_step(const fano_evidence *e)
{
    double longest = e->stalls ? fmax(RECOVERED_STEP, e->tolerance)
                               : fmax(LAST_STEP, LAST_STEP_TOLERANCES * e->tolerance);
    return e->steps > 0 && e->step <= longest && e->error <= fmax(LARGEST_ERROR, 2 * longest);
}

fano_verdict fano_judge(const fano_evidence *e)
{
    const fano_verdict outside = {FANO_OUTSIDE, FANO_NO_REASON};
    const fano_verdict accepted = {e->in_region ? FANO_RESONANCE : FANO_OUTSIDE, FANO_NO_REASON};
    if (is_threshold(e))
        return shown_false(FANO_AT_THRESHOLD);
    if (!e->near_region)
        return outside;
    if (e->presence != FANO_PRESENT)
        return judge_missing(e);
    if (e->can_be_spurious && e->field != FANO_NO_REASON)
        return judge_field(e);
    if (e->only_level)
        return accepted;
    if (e->can_be_spurious && e->stalls > 0 && e->step > SETTLED_STEP)
        return shown_false(FANO_MOVING);
    if (e->stalls > 1)
        return unresolved(FANO_NOT_CONVERGING);
    if (!has_credible_step(e))
        return in_doubt(e, FANO_NOT_CONVERGING);
    if (e->sheet_unknown)
        return in_doubt(e, FANO_SHEET_UNKNOWN);
    if (e->chance > CHANCE)
        return in_doubt(e, FANO_AMONG_SPURIOUS);
    /* On the last level a mode is listed with the error that it has reached. */
    if (e->error > ACCEPTED_SHARE * e->tolerance && !e->last_level)
        return (fano_verdict){FANO_UNDECIDED, FANO_NO_REASON};
    return accepted;
}
