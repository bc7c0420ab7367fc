/* Every tuned number by which a spec is refused or draws a warning, with its reason. The stated
 * limits on its size are in quota.h, and the numbers for reading a table in table/bounds.h. */
#ifndef FANO_SPEC_THRESHOLDS_H
#define FANO_SPEC_THRESHOLDS_H

/* A count such as `points` may be this far from a whole number, since scripts compute counts in
 * floating point. */
#define FANO_WHOLE_NUMBER_SLACK 1e-9

/* The check of a sweep stops after this many faults, since later values mostly repeat them. */
enum { FANO_MAX_SWEEP_FAULTS = 20 };

/* The search for cusps may test this many pairs of paths, over all values of a sweep, since a
 * request waits for it. A structure that needs more gets no warning. */
#define FANO_CUSP_WORK 5e4

/* The warning `hard_region` suggests a shallower region if its singular point has a Q below this.
 * Above it, such a region would lose most of the modes too. */
#define FANO_AVOIDABLE_Q 20.0

/* The warning `suspicious_unit`: values that are valid, but are far more likely a wrong unit. */

/* A period below this many metres spans a few atoms, where a permittivity means nothing. */
#define FANO_ATOMIC_PERIOD 2e-9

/* A layer below this many metres is thinner than any real one: graphene has 3.4e-10. */
#define FANO_ATOMIC_LAYER 2e-10

/* No metal has a plasma frequency near this many eV: aluminium has 15. */
#define FANO_MAX_PLASMA_EV 100.0

/* Graphene is doped to about 1 eV at most, and its carriers live for 10 fs to some picoseconds. */
#define FANO_MAX_FERMI_EV 5.0
#define FANO_MIN_RELAXATION_FS 0.5

/* Oscillators that change eps by less than this at the job's frequencies have no effect, which
 * nobody who wrote them down intended. */
#define FANO_MIN_DISPERSION 1e-9

/* Bands repeat with kappa, so there is no reason to go this many Brillouin zones out, unless the
 * frequencies are as high. So kappa must also exceed that multiple of the largest |k|. */
#define FANO_MAX_KAPPA_ZONES 5.0
#define FANO_MAX_KAPPA_OVER_K 2.0
/* A Bloch wave is sought at its own wavenumber, which in a guide or on a metal is below this many
 * k. */
#define FANO_MAX_EFFECTIVE_INDEX 20.0

/* The range of a material. */

/* A preset is refused when all of the job's wavelengths lie below the first multiple of its
 * shortest, or above the second multiple of its longest: that is a mistake in the units. The second
 * is generous because a metal's Drude term still holds for microwaves. */
#define FANO_PRESET_FAR_SHORTER 1e-2
#define FANO_PRESET_FAR_LONGER 1e6

/* A preset with no Drude term is refused once the job passes its range by this factor, since no
 * material keeps its character over more than an octave beyond where it was measured. */
#define FANO_PRESET_REACH 2.0

/* A job may pass the end of a material's range by this fraction, since the ends of a table are
 * printed with few digits. */
#define FANO_RANGE_SLACK 1e-5

/* Tables and their fits. */

/* A measured extinction coefficient scatters around zero by about this much where a material is
 * clear. A value no further below zero is set to zero; one beyond it is refused as gain. */
#define FANO_EXTINCTION_NOISE 1e-4

/* Beyond the end of a table's k there is taken to be no loss, unless k is still above this there:
 * light then dies within a sixth of its wavelength, as in a metal. */
#define FANO_OPAQUE_EXTINCTION 1.0

/* The warning `profile_overshoots` is given when a spline passes its highest or lowest point by
 * this share of the height between them. Three even samples of a cosine stay just below it. */
#define FANO_SPLINE_SWING 0.35

/* The warning `poor_fit` is given when the fit misses a row by more than this fraction of |eps|.
 * A dielectric is held to half of it, because there a relative error in eps moves every resonance
 * by half as much, while little of a mode's field is inside a metal. */
#define FANO_POOR_FIT 0.02
#define FANO_POOR_DIELECTRIC_FIT (FANO_POOR_FIT / 2)

/* It is also given when Im eps is off by more than this fraction of the greater of the row's and
 * the fit's, which is a factor of 3. A small loss hardly shows in |eps|, yet it may set Q. */
#define FANO_POOR_LOSS_FIT (2.0 / 3)

/* The warning `weak_loss`. An error in a loss matters once it changes a linewidth by this share. */
#define FANO_MATTERING_SHARE 0.1

/* A reply lists at most this many of a table's rows: enough for a plot. */
enum { FANO_SHOWN_ROWS = 500 };

/* Until a table is fitted, one of its rows stands for it in the checks. A row with |eps| below this
 * is raised to it, since eps = 0 is refused and the fit need not vanish where one row does. */
#define FANO_MIN_STAND_IN_EPS 1e-6

#endif
