/* Graphene's intraband conductivity, sigma = i e^2 E_F / (pi hbar^2 (omega + i / tau)), is
 *
 *   Z0 sigma = 4 i alpha (E_F / hbar c) / (k + i / c tau),
 *
 * with alpha the fine-structure constant. That is a Drude layer of any thickness. */
#include "spec/read_sheet.h"

#include <math.h>

#include "model/bounds.h"
#include "spec/thresholds.h"
#include "spec/units.h"
#include "spec/values.h"

static const double VACUUM_IMPEDANCE = 376.730313412; /* ohms */
static const double GRAPHENE_THICKNESS = 0.335e-9;    /* metres */

void fano_read_graphene(fano_reader *reader, const fano_place *place, fano_catalog_entry *entry)
{
    fano_place fermi = fano_member(place, "fermi_energy_ev");
    fano_place time = fano_member(place, "relaxation_time_fs");
    double energy = fabs(fano_read_number(reader, &fermi, FANO_ANY)); /* holes are as electrons */
    double lifetime = fano_read_number(reader, &time, FANO_POSITIVE);
    entry->is_graphene = true;
    if (reader->metres == 0)
        fano_refuse(reader, place,
                    "`graphene` needs a physical `length_unit`; with `none`, give the model "
                    "`sheet` a Drude material and a thickness");
    if (energy > FANO_MAX_EPS)
        fano_refuse(reader, &fermi, "is too large; it is in eV");
    fano_oscillator *drude = fano_take(reader, 1, sizeof *drude);
    if (!drude || !(reader->metres > 0) || isnan(energy + lifetime))
        return;
    double alpha = VACUUM_IMPEDANCE * FANO_CHARGE * FANO_CHARGE / (2 * FANO_PLANCK);
    entry->fermi_k = energy * fano_electronvolt(reader->metres);
    entry->material.thickness = GRAPHENE_THICKNESS / reader->metres;
    *drude = (fano_oscillator){.strength = 4 * alpha * entry->fermi_k / entry->material.thickness,
                               .damping = reader->metres / (FANO_LIGHT_SPEED * lifetime * 1e-15)};
    entry->material.oscillators = drude;
    entry->material.oscillator_count = 1;
    if (energy > FANO_MAX_FERMI_EV || lifetime < FANO_MIN_RELAXATION_FS)
        fano_warn(reader, "suspicious_unit", entry->pointer,
                  "no graphene has a Fermi energy of %g eV and a relaxation time of %g fs; check "
                  "their units",
                  energy, lifetime);
}

static void read_conductivity(fano_reader *reader, fano_place *place, bool allow_gain,
                              fano_catalog_entry *entry)
{
    double complex conductivity = VACUUM_IMPEDANCE * fano_read_complex(reader, place);
    if (isnan(creal(conductivity) + cimag(conductivity)))
        return;
    entry->material.conductivity = conductivity;
    if (creal(conductivity) < 0 && allow_gain)
        fano_warn(reader, "gain_allowed", entry->pointer,
                  "the sheet has gain, so modes may grow and Q may be negative");
    else if (creal(conductivity) < 0)
        fano_refuse(reader, place,
                    "has gain, since loss is Re sigma > 0; change the sign, or set "
                    "\"allow_gain\": true");
}

void fano_read_sheet_material(fano_reader *reader, const fano_place *place, bool allow_gain,
                              fano_catalog_entry *entry)
{
    fano_place conductivity = fano_member(place, "conductivity");
    fano_place bulk = fano_member(place, "material"), thickness = fano_member(place, "thickness");
    if (!conductivity.json == !(bulk.json || thickness.json)) {
        fano_refuse(reader, place,
                    "needs either `conductivity`, or a bulk `material` and its `thickness`");
    } else if (conductivity.json) {
        read_conductivity(reader, &conductivity, allow_gain, entry);
    } else {
        entry->material.thickness = fmax(fano_read_number(reader, &thickness, FANO_POSITIVE), 0);
        entry->has_bulk = true;
    }
}

void fano_advise_on_graphene(fano_reader *reader, const fano_catalog *catalog, fano_span span)
{
    for (size_t i = 0; i < catalog->own_count; i++) {
        const fano_catalog_entry *entry = &catalog->entries[i];
        double ev = fano_electronvolt(reader->metres);
        if (entry->used && entry->is_graphene && span.high > entry->fermi_k)
            fano_warn(reader, "interband_loss", entry->pointer,
                      "the job's photons reach %.3g eV, above the Fermi energy of %.3g eV. The "
                      "model `graphene` leaves out interband transitions, which matter from there "
                      "and absorb from twice that; for those, give the model `sheet` the "
                      "conductivity or a table",
                      span.high / ev, entry->fermi_k / ev);
    }
}
