#include "model/check.h"

#include "base/error.h"
#include "model/check_conical.h"
#include "model/check_geometry.h"
#include "model/check_parameters.h"
#include "model/check_propagation.h"
#include "model/check_tensor.h"

static void keep_first(void *user, fano_status status, const char *pointer, const char *message)
{
    fano_error *first = user;
    if (first->status == FANO_OK)
        fano_error_set(first, status, pointer, "%s", message);
}

static fano_status outcome(const fano_error *first, fano_error *error)
{
    if (first->status != FANO_OK && error)
        *error = *first;
    return first->status;
}

fano_status fano_structure_check(const fano_structure *structure, fano_error *error)
{
    if (!structure)
        return FANO_FAIL(error, FANO_INVALID, "/geometry", "the structure is NULL");
    fano_error first = {0};
    fano_faults faults = {keep_first, &first, 0};
    fano_check_materials(structure, &faults);
    if (faults.count == 0)
        fano_check_geometry(structure, &faults);
    return outcome(&first, error);
}

fano_status fano_problem_check(const fano_problem *problem, fano_error *error)
{
    if (!problem)
        return FANO_FAIL(error, FANO_INVALID, "", "the problem is NULL");
    fano_error first = {0};
    fano_faults faults = {keep_first, &first, 0};
    fano_structure_check(&problem->structure, &first);
    fano_check_kappas(problem, &faults);
    if (first.status == FANO_OK)
        fano_check_conical(problem, problem->kappa_count, false, &faults);
    fano_check_region(&problem->region, &faults);
    fano_check_settings(problem, &faults);
    if (first.status == FANO_OK)
        fano_check_scale(problem, fano_region_span(&problem->region), false, 0, &faults);
    if (first.status == FANO_OK)
        fano_check_rays(problem, fano_region_span(&problem->region), NULL, 0, &faults);
    return outcome(&first, error);
}

fano_status fano_spectrum_check(const fano_problem *problem, const double *wavelengths,
                                size_t wavelength_count, const double *angles, size_t angle_count,
                                fano_error *error)
{
    if (!problem)
        return FANO_FAIL(error, FANO_INVALID, "", "the problem is NULL");
    fano_error first = {0};
    fano_faults faults = {keep_first, &first, 0};
    fano_structure_check(&problem->structure, &first);
    fano_check_incidence(wavelengths, wavelength_count, angles, angle_count, &faults);
    fano_check_probes(problem, &faults);
    fano_check_settings(problem, &faults);
    if (first.status != FANO_OK)
        return outcome(&first, error);
    fano_span span = fano_wavelength_span(wavelengths, wavelength_count);
    fano_check_scale(problem, span, true, 0, &faults);
    if (first.status == FANO_OK)
        fano_check_rays(problem, span, angles, angle_count, &faults);
    return outcome(&first, error);
}

fano_status fano_azimuths_check(const fano_problem *problem, size_t count, fano_error *error)
{
    fano_error first = {0};
    fano_check_conical(problem, count, true, &(fano_faults){keep_first, &first, 0});
    return outcome(&first, error);
}

fano_status fano_scan_check(const fano_problem *problem, const double wavelengths[2], double angle,
                            fano_error *error)
{
    fano_error first = {0};
    if (fano_spectrum_check(problem, wavelengths, 2, &angle, 1, &first) == FANO_OK)
        fano_check_scan(wavelengths, &(fano_faults){keep_first, &first, 0});
    return outcome(&first, error);
}

fano_status fano_propagation_check(const fano_problem *problem,
                                   const fano_propagation_request *request, fano_error *error)
{
    if (!problem || !request)
        return FANO_FAIL(error, FANO_INVALID, "", "the problem or the request is NULL");
    fano_error first = {0};
    fano_faults faults = {keep_first, &first, 0};
    fano_structure_check(&problem->structure, &first);
    fano_check_request(request, problem->structure.period, &faults);
    fano_check_settings(problem, &faults);
    if (first.status == FANO_OK)
        fano_check_request_scale(problem, request, 0, &faults);
    return outcome(&first, error);
}
