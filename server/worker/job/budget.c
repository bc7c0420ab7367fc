#include "worker/job/budget.h"

#include <math.h>

static const double LEAST_ALLOWANCE = 1e-9;

fano_job_budget fano_budget_start(double max_seconds, double share, double spent)
{
    return (fano_job_budget){.deadline = max_seconds > 0 ? max_seconds * share - spent : INFINITY};
}

double fano_budget_allowance(const fano_job_budget *budget, double now, size_t calls)
{
    if (isinf(budget->deadline))
        return 0;
    return fmax((budget->deadline - now) / (double)calls, LEAST_ALLOWANCE);
}

double fano_budget_note(fano_job_budget *budget, double now)
{
    double more = now - budget->noted;
    budget->noted = now;
    return more;
}
