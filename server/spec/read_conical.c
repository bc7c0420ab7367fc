#include "spec/read_conical.h"

#include <math.h>
#include <string.h>

#include "model/bounds.h"
#include "spec/quota.h"

enum { S, P, MIXED, CONICAL };

static const char *const series_members[] = {"values", "from", "to", "points", NULL};
static const char *const jones_members[] = {"s", "p", NULL};
static const fano_word planes[] = {{"s", S}, {"p", P}, {"TE", S}, {"TM", P}, {NULL, 0}};

#define BOTH_FIELDS "the larger of E and H", "electric and magnetic"
static const fano_polarization_names names[] = {[S] = {"s", BOTH_FIELDS},
                                                [P] = {"p", BOTH_FIELDS},
                                                [MIXED] = {"mixed", BOTH_FIELDS},
                                                [CONICAL] = {"conical", BOTH_FIELDS}};

bool fano_polarization_is_overridden(const fano_reader *reader, bool spectrum)
{
    fano_place wave = fano_member(&reader->root, "spectrum");
    return spectrum ? fano_member(&wave, "polarization").json != NULL
                    : fano_member(&reader->root, "kappa_z").json ||
                          fano_member(&reader->root, "azimuth").json;
}

/* `count` values, of which number i is values[i / each % length] * scale. */
static double *repeat(fano_reader *reader, const double *values, size_t length, size_t each,
                      size_t count, double scale)
{
    double *all = fano_take(reader, count + 1, sizeof *all);
    for (size_t i = 0; all && i < count; i++)
        all[i] = values[i / each % length] * scale;
    reader->work += (double)count / 100;
    return all;
}

/* How many points the two series make together; 0 after a fault. */
static size_t product(fano_reader *reader, const fano_place *place, size_t outer, size_t inner,
                      size_t limit, const char *what)
{
    if (outer * inner <= limit)
        return outer * inner;
    fano_refuse(reader, place,
                "has %zu values, and with %zu of `%s` the limit is %zu; split the job", outer,
                inner, what, limit / inner);
    return 0;
}

void fano_apply_kappa_z(fano_reader *reader, const fano_place *place, fano_series kappa_zs,
                        fano_job *job)
{
    fano_problem *problem = &job->problem;
    size_t inner = problem->kappa_count;
    size_t count = product(reader, place, kappa_zs.count, inner, FANO_MAX_KAPPAS, "kappa");
    problem->polarization = FANO_CONICAL;
    job->polarization = &names[CONICAL];
    if (count == 0)
        return;
    job->conical = kappa_zs;
    problem->kappas = repeat(reader, problem->kappas, inner, 1, count, 1);
    problem->kappa_zs = repeat(reader, kappa_zs.values, kappa_zs.count, inner, count, 1);
    problem->kappa_count = problem->kappas && problem->kappa_zs ? count : 0;
}

void fano_read_azimuth(fano_reader *reader, fano_place *place, fano_job *job)
{
    if (!place->json)
        return;
    fano_problem *problem = &job->problem;
    fano_series azimuths = fano_read_series(reader, place, series_members, FANO_MAX_ANGLES);
    size_t inner = job->angles.count,
           limit = problem->angles ? FANO_MAX_KAPPAS : FANO_MAX_SPECTRUM_POINTS;
    size_t count = product(reader, place, azimuths.count, inner, limit, "angle");
    if (problem->angles) {
        problem->polarization = FANO_CONICAL;
        job->polarization = &names[CONICAL];
    }
    if (count == 0)
        return;
    job->conical = azimuths;
    job->angles = (fano_series){repeat(reader, job->angles.values, inner, 1, count, 1), count};
    problem->azimuths = repeat(reader, azimuths.values, azimuths.count, inner, count, M_PI / 180);
    if (problem->angles) {
        problem->angles = repeat(reader, problem->angles, inner, 1, count, 1);
        problem->kappa_count = count;
    }
    if (reader->no_memory)
        job->angles.count = problem->kappa_count = 0;
}

static void read_weights(fano_reader *reader, fano_place *place, double complex jones[2])
{
    size_t before = reader->fault_count;
    fano_read_object(reader, place, jones_members);
    for (int i = S; i <= P; i++) {
        fano_place weight = fano_member(place, jones_members[i]);
        jones[i] = weight.json ? fano_read_complex(reader, &weight) : 0;
    }
    if (reader->fault_count == before && jones[S] == 0 && jones[P] == 0)
        fano_refuse(reader, place, "has no light: `s` and `p` are both 0");
    if (reader->fault_count > before)
        fano_mute(reader, place);
}

static bool sweeps_a_weight(const fano_reader *reader)
{
    static const char weights[] = "/spectrum/polarization/";
    fano_place sweep = fano_member(&reader->root, "sweep");
    const char *pointer = json_string_value(fano_member(&sweep, "pointer").json);
    return pointer && strncmp(pointer, weights, sizeof weights - 1) == 0;
}

void fano_read_jones(fano_reader *reader, const fano_place *spectrum, fano_job *job)
{
    fano_problem *problem = &job->problem;
    fano_place place = fano_member(spectrum, "polarization");
    job->jones_amplitudes = place.json || fano_member(spectrum, "azimuth").json;
    if (!job->jones_amplitudes)
        return;
    if (json_is_object(place.json))
        read_weights(reader, &place, problem->jones);
    else if (json_is_string(place.json))
        problem->jones[fano_read_word(reader, &place, planes, S) == P] = 1;
    else if (place.json)
        fano_refuse_type(reader, &place, "\"s\", \"p\" or {\"s\", \"p\"} with complex weights");
    else
        problem->jones[problem->polarization == FANO_HZ ? P : S] = 1;

    const double complex *jones = problem->jones;
    int plane = jones[P] == 0 ? S : jones[S] == 0 ? P : MIXED;
    job->polarization = &names[sweeps_a_weight(reader) ? MIXED : plane];
    /* In the plane across the slits, s is Ez and p is Hz, and one equation is enough. */
    bool scalar = plane != MIXED && carg(jones[plane]) == 0;
    for (size_t i = 0; i < job->conical.count; i++)
        scalar = scalar && job->conical.values[i] == 0;
    problem->polarization = !scalar ? FANO_CONICAL : plane == S ? FANO_EZ : FANO_HZ;
}
