#include "model/check_propagation.h"

#include <math.h>
#include <string.h>

#include "model/bounds.h"
#include "model/check_parameters.h"
#include "model/estimate.h"
#include "model/span.h"

static const char WAVELENGTHS[] = "/propagation/wavelengths", RECTANGLE[] = "/propagation/kappa";

static void check_side(const double span[2], const char *member, fano_faults *faults)
{
    if (!(span[0] <= span[1]) || !isfinite(span[1] - span[0]))
        fano_fault(faults, FANO_INVALID, RECTANGLE, member,
                   "needs two finite ends, the lower first");
}

/* `unit` turns the rectangle's numbers into inverse periods. */
static void check_extent(const fano_propagation_request *r, double unit, fano_faults *faults)
{
    double farthest = unit * fmax(-r->re[0], r->re[1]) / (2 * M_PI);
    double zones = unit * (r->re[1] - r->re[0]) / (2 * M_PI);
    double decay = unit * fmax(-r->im[0], r->im[1]);
    if (farthest > FANO_MAX_WAVE_ZONES)
        fano_fault(faults, FANO_LIMIT, RECTANGLE, "/re",
                   "lies %.3g Brillouin zones out, past the limit of %d; it is in 1/length unless "
                   "`unit` says otherwise",
                   farthest, FANO_MAX_WAVE_ZONES);
    else if (zones > FANO_MAX_SEARCHED_ZONES)
        fano_fault(faults, FANO_LIMIT, RECTANGLE, "/re",
                   "spans %.3g Brillouin zones, above the limit of %d; every zone has the same "
                   "waves, so one is enough",
                   zones, FANO_MAX_SEARCHED_ZONES);
    if (decay > FANO_MAX_ATTENUATION)
        fano_fault(faults, FANO_LIMIT, RECTANGLE, "/im",
                   "reaches |Im kappa| d = %.3g, past the limit of %d e-folds in a period; check "
                   "its `unit`, or give a flat structure a shorter period",
                   decay, FANO_MAX_ATTENUATION);
}

void fano_check_request(const fano_propagation_request *request, double period, fano_faults *faults)
{
    const fano_propagation_request *r = request;
    size_t before = faults->count;
    fano_check_wavelengths(r->wavelengths, r->wavelength_count, FANO_MAX_KAPPAS, WAVELENGTHS,
                           faults);
    check_side(r->re, "/re", faults);
    check_side(r->im, "/im", faults);
    if (r->re[0] == r->re[1] && r->im[0] == r->im[1])
        fano_fault(faults, FANO_INVALID, RECTANGLE, "",
                   "is a single point; give `re` or `im` two different ends");
    if (faults->count > before)
        return;
    double k = fano_wavelength_span(r->wavelengths, r->wavelength_count).high;
    check_extent(r, r->relative ? k * period : period, faults);
}

/* The wavelengths stand where a search for resonances has its region. */
static void redirect(void *user, fano_status status, const char *pointer, const char *message)
{
    fano_fault(user, status, strcmp(pointer, "/region") == 0 ? WAVELENGTHS : pointer, "", "%s",
               message);
}

void fano_check_request_scale(const fano_problem *problem, const fano_propagation_request *request,
                              double metres, fano_faults *faults)
{
    fano_span span = fano_wavelength_span(request->wavelengths, request->wavelength_count);
    if (problem->polarization == FANO_CONICAL) {
        fano_fault(
            faults, FANO_INVALID, "/kappa_z", "",
            "is not supported with the task `propagation`, whose waves run across the slits");
        return;
    }
    fano_faults own = {redirect, faults, 0};
    for (int end = 0; end < 2 && own.count == 0; end++) {
        double k = end ? span.low : span.high;
        fano_problem at_k = {problem->structure, problem->polarization, .region = {.re = {k, k}},
                             .settings = problem->settings};
        fano_check_scale(&at_k, fano_region_span(&at_k.region), false, metres, &own);
    }
    double unknowns = own.count ? 0 : fano_estimate_propagation(problem, request).unknowns;
    if (unknowns > FANO_MAX_UNKNOWNS)
        fano_fault(faults, FANO_LIMIT, RECTANGLE, "/im",
                   "the job would have about %.2g unknowns, above the limit of %d; keep the "
                   "rectangle nearer to the real axis, or give a flat structure a shorter period",
                   unknowns, FANO_MAX_UNKNOWNS);
}
