#include "solve/messages.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/check.h"
#include "grating/thresholds.h"
#include "post/missed_lines.h"
#include "solve/thresholds.h"

static const struct {
    const char *word, *detail;
} REASONS[FANO_REASONS] = {
    [FANO_ROUGH_FIELD] = {"mesh_dependent",
                          "This eigenvalue of the matrices is no mode: its field lives in the "
                          "elements' highest degree. Meshes make such waves along a metal whose "
                          "eps is near -1, between about -3 and -1/3."},

    [FANO_MOVING] =
        {"mesh_dependent",
         "This eigenvalue of the matrices is no mode: it moves far with each discretisation. "
         "Meshes make such values along a metal whose eps is near -1, between about -3 and -1/3."},
    [FANO_LOST] = {"unresolved_eigenvalue",
                   "An eigenvalue here was lost on a finer discretisation, and nothing shows "
                   "that it is false. It may be a mode."},
    [FANO_NOT_CONVERGING] = {"unresolved_eigenvalue",
                             "An eigenvalue here does not settle as the discretisation is refined, "
                             "and nothing shows that it is false. It may be a mode."},
    [FANO_SHEET_UNKNOWN] =
        {"unresolved_eigenvalue",
         "An eigenvalue here is so close to a Rayleigh threshold or its cut that its sheet "
         "is unknown. It may be a mode."},
    [FANO_AMONG_SPURIOUS] = {"unresolved_eigenvalue",
                             "An eigenvalue here lies among false ones, and cannot be told from "
                             "them. It may be a mode."},
    [FANO_CORNER_CONTINUUM] =
        {"corner_continuum",
         "This eigenvalue belongs to the continuum of a sharp metal corner, and moves with the "
         "discretisation. Round the corners with corner_radius."},
    [FANO_AT_THRESHOLD] = {"at_threshold",
                           "This eigenvalue is a Rayleigh threshold itself, to nine digits: a wave "
                           "that grazes the structure, and no pole."},
    [FANO_ZERO_FREQUENCY] = {"zero_frequency", "k = 0 is a singular point."},
    [FANO_NEGATIVE_FREQUENCY] =
        {"negative_frequency",
         "Re k < 0 is not searched: its modes are the mirror images -conj(k) of "
         "those at -kappa."},
    [FANO_LIGHT_LINE] = {"light_line", "In one of the materials eps k^2 = kappa_z^2 here, where Ez "
                                       "and Hz do not determine the field."},
    [FANO_PERMITTIVITY_POLE] = {"permittivity_pole",
                                "Infinitely many modes pile up at this pole of a permittivity."},
    [FANO_PERMITTIVITY_ZERO] = {"permittivity_zero",
                                "A permittivity is 0 here, where the equation for Hz is singular."},
    [FANO_SURFACE_PLASMON_LIMIT] =
        {"surface_plasmon_limit",
         "Two permittivities add up to 0 here, and infinitely many surface "
         "plasmons pile up."},
    [FANO_CORNER_CRITICAL_POINT] =
        {"corner_critical_point", "The continuum of a sharp metal corner begins here. Rounding the "
                                  "corners with corner_radius removes it."},
    [FANO_CORNER_GROWTH] =
        {"corner_critical_point",
         "This deep below a sharp metal corner's critical interval, the field grows too fast "
         "toward the tip to be resolved. Raise min_q, or round the corners with corner_radius."},
    [FANO_TIME_LIMIT] = {"work_limit",
                         "The job's max_seconds ran out before this part was searched."},
    [FANO_BULK_MODES] =
        {"absorber_modes",
         "An absorber or conductor has standing waves of its own here, with Q below 1, which are "
         "shorter than the mesh resolves. A smaller mesh_size may resolve them."},
    [FANO_SHEET_WAVE_LIMIT] = {"sheet_wave_limit",
                               "The waves along a conducting sheet grow infinitely short here, and "
                               "their modes pile up: at a zero of its conductivity or a pole of an "
                               "eps beside it for Hz, and at a pole of its conductivity for Ez."},
    [FANO_HYPERBOLIC] =
        {"hyperbolic",
         "A tensor is hyperbolic here: its principal permittivities have opposite signs, so that "
         "waves of any length cross it and its modes are dense. A spectrum still works."},
    [FANO_HANDED_CORNER] =
        {"corner_critical_point",
         "The critical interval of a sharp metal corner ends here, and gyration splits its "
         "exponent "
         "in two, which cannot be resolved together. Round the corners with corner_radius."},
    [FANO_COUNT_MISMATCH] =
        {"count_mismatch",
         "The count by the argument principle did not agree with the modes found, "
         "even in the smallest disk."},
    [FANO_WORK_LIMIT] =
        {"work_limit",
         "The reduced model could not be verified here: the eigenvalues are too dense, or rounding "
         "is too large, as in an extremely narrow slit. The full operator may succeed."},
};

const char *fano_reason_word(fano_reason reason)
{
    return REASONS[reason].word;
}

static bool has_sharp_corner(const fano_mesh *mesh)
{
    for (size_t c = 0; c < mesh->corner_count; c++)
        if (mesh->corners[c].sector_count > 2 || fabs(mesh->corners[c].angle[0] - M_PI) > STRAIGHT)
            return true;
    return false;
}

void fano_reason_detail(fano_reason reason, const fano_grating *grating,
                        char detail[FANO_DETAIL_LENGTH])
{
    bool corners =
        (reason == FANO_ROUGH_FIELD || reason == FANO_MOVING || reason == FANO_AMONG_SPURIOUS) &&
        has_sharp_corner(grating->mesh);
    (void)snprintf(detail, FANO_DETAIL_LENGTH, "%s%s", REASONS[reason].detail,
                   corners ? " Sharp corners add to them: round those with corner_radius." : "");
}

fano_status fano_add_warning(fano_warning **warnings, size_t *count, const char *code,
                             const char *pointer, const char *format, ...)
{
    for (size_t i = 0; i < *count; i++)
        if (strcmp((*warnings)[i].code, code) == 0)
            return FANO_OK;
    fano_warning *warning = fano_append(warnings, count, sizeof *warning);
    if (!warning)
        return FANO_NO_MEMORY;
    *warning = (fano_warning){code, pointer, ""};
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(warning->detail, sizeof warning->detail, format, arguments);
    va_end(arguments);
    return FANO_OK;
}

fano_status fano_point_warn(const fano_point *point, const fano_grating *grating,
                            fano_warning **warnings, size_t *count)
{
    fano_status status = FANO_OK;
    if (!point->complete)
        FANO_TRY(fano_add_warning(warnings, count, "incomplete_search", "/region",
                                  "Part of the region was not searched; see `unsearched`."));
    for (size_t i = 0; i < point->mode_count; i++) {
        const fano_mode *mode = &point->modes[i];
        if (!mode->converged && !isnan(mode->error_re))
            FANO_TRY(fano_add_warning(
                warnings, count, "tolerance_not_reached", "/solver/tolerance",
                "Not every mode meets the tolerance: the one at Re k = %.7g has a "
                "relative error of %.1e. See each mode's `converged` and `error`.%s",
                creal(mode->k), hypot(mode->error_re, mode->error_im) / cabs(mode->k),
                grating->settings.has_dtn_orders ? " dtn_orders may be too few." : ""));
    }
    for (size_t i = 0; i < point->suspect_count; i++)
        if (point->suspects[i].reason != fano_reason_word(FANO_AT_THRESHOLD))
            FANO_TRY(fano_add_warning(
                warnings, count, "unresolved_mode", "/region",
                "Some eigenvalues of the matrices depend on the mesh, and are listed "
                "under `suspects`, not as resonances."));
done:
    return status;
}

static fano_status warn_of_jump(fano_spectrum *spectrum)
{
    const fano_response *worst = NULL;
    double most = VISIBLE_JUMP;
    bool anywhere = false;
    for (size_t i = 0; i < spectrum->response_count; i++) {
        const fano_response *r = &spectrum->responses[i];
        bool propagates = false;
        for (size_t n = 0; n < r->transmitted_count; n++)
            propagates |= r->transmitted[n].order == 0;
        anywhere |= propagates;
        if (!propagates && r->far_side_power - r->transmittance > most) {
            most = r->far_side_power - r->transmittance;
            worst = r;
        }
    }
    if (!anywhere || !worst)
        return FANO_OK;
    return fano_add_warning(
        &spectrum->warnings, &spectrum->warning_count, "transmittance_jumps", "/spectrum",
        "The transmittance jumps where light stops propagating in the lossy far side. At the "
        "wavelength %.7g it is %.3g, though %.3g of the power enters that side. `far_side_power` "
        "has no such jump.",
        worst->wave.wavelength, worst->transmittance, worst->far_side_power);
}

fano_status fano_spectrum_warn(fano_spectrum *spectrum, const bool *unsolved)
{
    fano_status status = FANO_OK;
    const fano_response *worst = NULL;
    for (size_t i = 0; i < spectrum->response_count; i++) {
        const fano_response *r = &spectrum->responses[i];
        if (unsolved[i])
            FANO_TRY(fano_add_warning(
                &spectrum->warnings, &spectrum->warning_count, "work_limit", "/solver/max_seconds",
                "max_seconds ran out, and the entries that were left have no numbers."));
        else if (isnan(r->reflectance))
            FANO_TRY(fano_add_warning(&spectrum->warnings, &spectrum->warning_count,
                                      "singular_wavelength", "/spectrum/wavelengths",
                                      "The equations are singular at the wavelength %.12g, and "
                                      "each such entry has no numbers. A permittivity may be 0 or "
                                      "infinite there, which a little loss would mend.",
                                      r->wave.wavelength));
        if (!r->converged && !isnan(r->error) && (!worst || r->error > worst->error))
            worst = r;
    }
    if (worst)
        FANO_TRY(fano_add_warning(
            &spectrum->warnings, &spectrum->warning_count, "tolerance_not_reached",
            "/solver/tolerance",
            "Not every wave meets the tolerance: the error is %.1e at the wavelength "
            "%.7g. See each entry's `error`.",
            worst->error, worst->wave.wavelength));
    FANO_TRY(warn_of_jump(spectrum));
done:
    return status;
}

fano_status fano_grid_warn(const fano_problem *problem, fano_spectrum *spectrum)
{
    enum { MOST_NAMED = 3 };
    fano_missed_line *lines = NULL;
    size_t count = 0, used = 0;
    char names[FANO_DETAIL_LENGTH] = "";
    fano_status status = fano_find_missed_lines(problem, spectrum, &lines, &count);
    for (size_t i = 0; i < count && i < MOST_NAMED; i++) {
        bool sharp = lines[i].blur < SHARP_LINE;
        double q = lines[i].q / (sharp ? 1 : 1 + lines[i].blur);
        used += (size_t)snprintf(
            names + used, sizeof names - used, "%s%.*g (Q %s %.*g, at %.4g deg)", i ? ", " : "",
            (int)fmin(fmax(log10(q) + 3, 5), 12), lines[i].wave.wavelength, sharp ? "=" : ">",
            sharp && q >= 1e4 ? 3 : 4, sharp ? q : pow(10, floor(log10(q))),
            lines[i].wave.angle * 180 / M_PI);
    }
    if (count > MOST_NAMED)
        (void)snprintf(names + used, sizeof names - used, " and %zu more", count - MOST_NAMED);
    if (status == FANO_OK && count > 0)
        status = fano_add_warning(
            &spectrum->warnings, &spectrum->warning_count, "missed_line", "/spectrum/wavelengths",
            "The wavelengths step over %s at %s. Give only `from` and `to`, and Fano chooses them.",
            count > 1 ? "lines" : "a line", names);
    free(lines);
    return status;
}

fano_status fano_grating_warn(const fano_grating *grating, fano_warning **warnings, size_t *count)
{
    if (!grating->orders_raised)
        return FANO_OK;
    return fano_add_warning(warnings, count, "dtn_orders_raised", "/solver/dtn_orders",
                            "Raised to %d, to hold every order that propagates or is guided.",
                            grating->orders);
}

fano_status fano_explain(fano_status status, fano_error *error)
{
    switch (status) {
    case FANO_OK:
        return status;
    case FANO_NO_MEMORY:
        return FANO_OUT_OF_MEMORY(error);
    case FANO_CANCELLED:
        return FANO_FAIL(error, status, "", "the solve was cancelled");
    case FANO_LIMIT:
        return FANO_FAIL(error, status, "/solver",
                         "the discretisation has more unknowns than the limit; lower the order or "
                         "the refinements, simplify the geometry, or search at longer wavelengths");
    case FANO_MESH:
        return FANO_FAIL(error, status, "/geometry", "the mesh has no unknowns");
    default:
        return FANO_FAIL(error, status, "",
                         "the matrices are singular; a permittivity may be 0 or infinite there, "
                         "which a little loss would mend");
    }
}
