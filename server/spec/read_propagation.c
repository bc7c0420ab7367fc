#include "spec/read_propagation.h"

#include <math.h>

#include "model/bounds.h"
#include "model/check_propagation.h"
#include "spec/units.h"

static const char *const propagation_members[] = {"wavelengths", "kappa", NULL};
static const char *const series_members[] = {"values", "from", "to", "points", NULL};
static const char *const rectangle_members[] = {"unit", "re", "im", NULL};

static void read_rectangle(fano_reader *reader, fano_place *place, fano_propagation_request *r)
{
    size_t before = reader->fault_count;
    int multiple = -1;
    if (!json_is_object(place->json)) {
        fano_refuse_type(reader, place, "a rectangle, {\"re\": [a, b], \"im\": [c, d]}");
    } else {
        fano_read_object(reader, place, rectangle_members);
        fano_place unit = fano_member(place, "unit");
        multiple = fano_read_word(reader, &unit, fano_wave_kappa_units, 0);
        fano_read_range(reader, place, "re", FANO_ANY, r->re);
        fano_read_range(reader, place, "im", FANO_ANY, r->im);
    }
    if (reader->fault_count > before || isnan(reader->period))
        fano_mute(reader, place);
    r->relative = multiple == FANO_EFFECTIVE_INDEX;
    for (int end = 0; end < 2 && multiple > 0 && !r->relative; end++) {
        r->re[end] *= multiple * M_PI / reader->period;
        r->im[end] *= multiple * M_PI / reader->period;
    }
}

void fano_read_propagation(fano_reader *reader, fano_place *place, fano_job *job)
{
    if (!fano_read_object(reader, place, propagation_members))
        return;
    fano_place wavelengths = fano_member(place, "wavelengths"), kappa = fano_member(place, "kappa");
    job->wavelengths = fano_read_series(reader, &wavelengths, series_members, FANO_MAX_KAPPAS);
    job->propagation.wavelengths = job->wavelengths.values;
    job->propagation.wavelength_count = job->wavelengths.count;
    read_rectangle(reader, &kappa, &job->propagation);
    fano_faults sink = fano_reader_sink(reader);
    fano_check_request(&job->propagation, reader->period, &sink);
    if (sink.count == 0)
        job->span = fano_wavelength_span(job->wavelengths.values, job->wavelengths.count);
}
