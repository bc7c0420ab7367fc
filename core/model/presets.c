/* The published formulas, as their papers print them. The fits are in preset_fits.inc. */
#include "model/presets.h"

#include <math.h>

/* clang-format off */

/* Adds weight plasma^2 / (frequency^2 - w^2 - i damping w) to eps. */
#define LORENTZ(plasma, weight, damping, frequency) \
    {(weight) * (plasma) * (plasma), (frequency) * (frequency), (damping), 0}

/* These add b L^2 / (L^2 - c) and b L^2 / (L^2 - l^2), with the wavelength L in micrometres. */
#define EV_UM 1.2398419843320026
#define SELLMEIER_2(b, c) {(b) * EV_UM * EV_UM / (c), EV_UM * EV_UM / (c), 0, 0}
#define SELLMEIER(b, l) SELLMEIER_2(b, (l) * (l))

static const char rakic[] =
    "A. D. Raki\u0107, A. B. Djuri\u0161i\u0107, J. M. Elazar and M. L. Majewski, Applied Optics "
    "37, 5271 (1998), doi:10.1364/AO.37.005271";

static const fano_preset_model gold = {{0.248, 6.20}, rakic, 1, .terms =
    {LORENTZ(9.03, 0.760, 0.053, 0), LORENTZ(9.03, 0.024, 0.241, 0.415),
     LORENTZ(9.03, 0.010, 0.345, 0.830), LORENTZ(9.03, 0.071, 0.870, 2.969),
     LORENTZ(9.03, 0.601, 2.494, 4.304), LORENTZ(9.03, 4.384, 2.214, 13.32)}};

static const fano_preset_model silver = {{0.248, 12.4}, rakic, 1, .terms =
    {LORENTZ(9.01, 0.845, 0.048, 0), LORENTZ(9.01, 0.065, 3.886, 0.816),
     LORENTZ(9.01, 0.124, 0.452, 4.481), LORENTZ(9.01, 0.011, 0.065, 8.185),
     LORENTZ(9.01, 0.840, 0.916, 9.083), LORENTZ(9.01, 5.646, 2.419, 20.29)}};

static const fano_preset_model aluminium = {{0.207, 12.4}, rakic, 1, .terms =
    {LORENTZ(14.98, 0.523, 0.047, 0), LORENTZ(14.98, 0.227, 0.333, 0.162),
     LORENTZ(14.98, 0.050, 0.312, 1.544), LORENTZ(14.98, 0.166, 1.351, 1.808),
     LORENTZ(14.98, 0.030, 3.382, 3.473)}};

static const fano_preset_model copper = {{0.207, 12.4}, rakic, 1, .terms =
    {LORENTZ(10.83, 0.575, 0.030, 0), LORENTZ(10.83, 0.061, 0.378, 0.291),
     LORENTZ(10.83, 0.104, 1.056, 2.957), LORENTZ(10.83, 0.723, 3.213, 5.300),
     LORENTZ(10.83, 0.638, 4.305, 11.18)}};

static const fano_preset_model chromium = {{0.248, 62.0}, rakic, 1, .terms =
    {LORENTZ(10.75, 0.168, 0.047, 0), LORENTZ(10.75, 0.151, 3.175, 0.121),
     LORENTZ(10.75, 0.150, 1.305, 0.543), LORENTZ(10.75, 1.149, 2.676, 1.970),
     LORENTZ(10.75, 0.825, 1.335, 8.775)}};

static const fano_preset_model titanium = {{0.248, 31.0}, rakic, 1, .terms =
    {LORENTZ(7.29, 0.148, 0.082, 0), LORENTZ(7.29, 0.899, 2.276, 0.777),
     LORENTZ(7.29, 0.393, 2.518, 1.545), LORENTZ(7.29, 0.187, 1.663, 2.509),
     LORENTZ(7.29, 0.001, 1.762, 19.43)}};

static const fano_preset_model platinum = {{0.248, 12.4}, rakic, 1, .terms =
    {LORENTZ(9.59, 0.333, 0.080, 0), LORENTZ(9.59, 0.191, 0.517, 0.780),
     LORENTZ(9.59, 0.659, 1.838, 1.314), LORENTZ(9.59, 0.547, 3.668, 3.141),
     LORENTZ(9.59, 3.576, 8.517, 9.249)}};

static const fano_preset_model clear_water = {{0.2, 1.129},
    "M. Daimon and A. Masumura, Applied Optics 46, 3811 (2007), doi:10.1364/AO.46.003811", 1, .terms =
    {SELLMEIER_2(5.684027565e-1, 5.101829712e-3), SELLMEIER_2(1.726177391e-1, 1.821153936e-2),
     SELLMEIER_2(2.086189578e-2, 2.620722293e-2), SELLMEIER_2(1.130748688e-1, 1.069792721e1)}};

static const fano_preset_model silica = {{0.21, 6.7},
    "I. H. Malitson, Journal of the Optical Society of America 55, 1205 (1965), "
    "doi:10.1364/JOSA.55.001205", 1, .terms =
    {SELLMEIER(0.6961663, 0.0684043), SELLMEIER(0.4079426, 0.1162414),
     SELLMEIER(0.8974794, 9.896161)}};

static const fano_preset_model bk7 = {{0.3, 2.5}, "SCHOTT, optical glass catalogue (2017)", 1, .terms =
    {SELLMEIER_2(1.03961212, 0.00600069867), SELLMEIER_2(0.231792344, 0.0200179144),
     SELLMEIER_2(1.01046945, 103.560653)}};

static const fano_preset_model nitride = {{0.310, 5.504},
    "K. Luke, Y. Okawachi, M. R. E. Lamont, A. L. Gaeta and M. Lipson, Optics Letters 40, 4823 "
    "(2015), doi:10.1364/OL.40.004823", 1, .terms =
    {SELLMEIER(3.0249, 0.1353406), SELLMEIER(40314, 1239.842)}};

static const fano_preset_model sapphire = {{0.2, 5.0},
    "I. H. Malitson and M. J. Dodge, in Handbook of Laser Science and Technology IV, part 2, "
    "p. 30 (CRC Press, 1986)", 1, .terms =
    {SELLMEIER(1.4313493, 0.0726631), SELLMEIER(0.65054713, 0.1193242),
     SELLMEIER(5.3414021, 18.028251)}};

static const fano_preset_model magnesium_fluoride = {{0.2, 7.0},
    "M. J. Dodge, Applied Optics 23, 1980 (1984), doi:10.1364/AO.23.001980", 1, .terms =
    {SELLMEIER(0.48755108, 0.04338408), SELLMEIER(0.39875031, 0.09461442),
     SELLMEIER(2.3120353, 23.793604)}};

static const fano_preset_model calcium_fluoride = {{0.23, 9.7},
    "I. H. Malitson, Applied Optics 2, 1103 (1963), doi:10.1364/AO.2.001103", 1, .terms =
    {SELLMEIER(0.5675888, 0.050263605), SELLMEIER(0.4710914, 0.1003909),
     SELLMEIER(3.8484723, 34.649040)}};

static const fano_preset_model pmma = {{0.4368, 1.052},
    "N. Sultanova, S. Kasarova and I. Nikolov, Acta Physica Polonica A 116, 585 (2009), as "
    "M. Polyanskiy fitted it", 1, .terms =
    {SELLMEIER_2(1.1819, 0.011313)}};

static const char zelmon[] =
    "D. E. Zelmon, D. L. Small and D. Jundt, Journal of the Optical Society of America B 14, 3319 "
    "(1997), doi:10.1364/JOSAB.14.003319";

static const fano_preset_model niobate_ordinary = {{0.4, 5.0}, zelmon, 1, .terms =
    {SELLMEIER_2(2.6734, 0.01764), SELLMEIER_2(1.2290, 0.05914), SELLMEIER_2(12.614, 474.60)}};

static const fano_preset_model niobate_extraordinary = {{0.4, 5.0}, zelmon, 1, .terms =
    {SELLMEIER_2(2.9804, 0.02047), SELLMEIER_2(0.5981, 0.0666), SELLMEIER_2(8.9543, 416.08)}};

static const fano_preset_model gallium_arsenide = {{0.97, 17},
    "T. Skauli et al., Journal of Applied Physics 94, 6447 (2003), doi:10.1063/1.1621740",
    5.372514, .terms =
    {SELLMEIER(5.466742, 0.4431307), SELLMEIER(0.02429960, 0.8746453),
     SELLMEIER(1.957522, 36.9166)}};

#include "model/preset_fits.inc"

const fano_preset fano_presets[FANO_PRESET_COUNT] = {
    {"Au", "gold", {&gold}},
    {"Ag", "silver", {&silver}},
    {"Al", "aluminium", {&aluminium}},
    {"Cu", "copper", {&copper}},
    {"Cr", "chromium", {&chromium}},
    {"Ti", "titanium", {&titanium}},
    {"Pt", "platinum", {&platinum}},
    {"Au-Johnson", "gold, by Johnson and Christy", {FITS_AU_JOHNSON}},
    {"Au-Olmon", "gold, evaporated, by Olmon", {FITS_AU_OLMON}},
    {"Ag-Johnson", "silver, by Johnson and Christy", {FITS_AG_JOHNSON}},
    {"Ag-McPeak", "silver, template-stripped, by McPeak", {FITS_AG_MCPEAK}},
    {"ITO", "indium tin oxide", {FITS_ITO}},
    {"water", "water", {&clear_water, FITS_WATER}},
    {"SiO2", "fused silica", {&silica}},
    {"BK7", "N-BK7 crown glass", {&bk7}},
    {"Si3N4", "silicon nitride", {&nitride}},
    {"Al2O3", "sapphire, ordinary ray", {&sapphire}},
    {"TiO2", "titanium dioxide, by atomic layer deposition", {FITS_TIO2}},
    {"Ta2O5", "tantalum pentoxide", {FITS_TA2O5}},
    {"HfO2", "hafnium dioxide", {FITS_HFO2}},
    {"MgF2", "magnesium fluoride, ordinary ray", {&magnesium_fluoride}},
    {"CaF2", "calcium fluoride", {&calcium_fluoride}},
    {"PMMA", "poly(methyl methacrylate)", {&pmma}},
    {"LiNbO3-o", "lithium niobate, ordinary ray", {&niobate_ordinary}},
    {"LiNbO3-e", "lithium niobate, extraordinary ray", {&niobate_extraordinary}},
    {"Si", "silicon, crystalline", {FITS_SI}},
    {"Ge", "germanium", {FITS_GE}},
    {"GaAs", "gallium arsenide", {&gallium_arsenide}},
};

/* clang-format on */

size_t fano_preset_model_count(const fano_preset *preset)
{
    size_t count = 1;
    while (count < FANO_PRESET_MODELS && preset->models[count])
        count++;
    return count;
}

const fano_preset_model *fano_preset_widest(const fano_preset *preset)
{
    return preset->models[fano_preset_model_count(preset) - 1];
}

const fano_preset_model *fano_preset_choose(const fano_preset *preset, const double range[2],
                                            double slack)
{
    const fano_preset_model *widest = fano_preset_widest(preset);
    double low = fmin(fmax(range[0], widest->range[0]), widest->range[1]);
    double high = fmin(fmax(range[1], widest->range[0]), widest->range[1]);
    for (size_t i = 0; i < fano_preset_model_count(preset); i++) {
        const fano_preset_model *model = preset->models[i];
        if (low >= model->range[0] * (1 - slack) && high <= model->range[1] * (1 + slack))
            return model;
    }
    return widest;
}

bool fano_preset_is_lossless(const fano_preset_model *model)
{
    for (size_t j = 0; j < FANO_PRESET_TERMS; j++)
        if (model->terms[j].damping != 0 || model->terms[j].skew != 0)
            return false;
    return true;
}

fano_material fano_preset_material(const fano_preset_model *model, double ev,
                                   fano_oscillator terms[FANO_PRESET_TERMS])
{
    size_t count = 0;
    for (; count < FANO_PRESET_TERMS; count++) {
        const fano_oscillator *o = &model->terms[count];
        if (o->strength == 0 && o->skew == 0)
            break;
        terms[count] = (fano_oscillator){o->strength * ev * ev, o->frequency2 * ev * ev,
                                         o->damping * ev, o->skew * ev};
    }
    return (fano_material){
        .eps_inf = model->eps_inf, .oscillators = terms, .oscillator_count = count};
}
