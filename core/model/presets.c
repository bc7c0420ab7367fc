#include "model/presets.h"

const char fano_preset_source[] =
    "A. D. Raki\u0107, A. B. Djuri\u0161i\u0107, J. M. Elazar and M. L. Majewski, Applied Optics "
    "37, 5271 (1998), doi:10.1364/AO.37.005271";

/* clang-format off */
const fano_preset fano_presets[FANO_PRESET_COUNT] = {
    {"Au", "gold", {0.248, 6.20}, 9.03, 6,
     {{0.760, 0.053, 0}, {0.024, 0.241, 0.415}, {0.010, 0.345, 0.830},
      {0.071, 0.870, 2.969}, {0.601, 2.494, 4.304}, {4.384, 2.214, 13.32}}},
    {"Ag", "silver", {0.248, 12.4}, 9.01, 6,
     {{0.845, 0.048, 0}, {0.065, 3.886, 0.816}, {0.124, 0.452, 4.481},
      {0.011, 0.065, 8.185}, {0.840, 0.916, 9.083}, {5.646, 2.419, 20.29}}},
    {"Al", "aluminium", {0.207, 12.4}, 14.98, 5,
     {{0.523, 0.047, 0}, {0.227, 0.333, 0.162}, {0.050, 0.312, 1.544},
      {0.166, 1.351, 1.808}, {0.030, 3.382, 3.473}}},
    {"Cu", "copper", {0.207, 12.4}, 10.83, 5,
     {{0.575, 0.030, 0}, {0.061, 0.378, 0.291}, {0.104, 1.056, 2.957},
      {0.723, 3.213, 5.300}, {0.638, 4.305, 11.18}}},
};
/* clang-format on */

fano_material fano_preset_material(const fano_preset *preset, double ev,
                                   fano_oscillator terms[FANO_PRESET_TERMS])
{
    double plasma = preset->plasma * ev;
    for (size_t j = 0; j < preset->term_count; j++) {
        double frequency = preset->terms[j].frequency * ev;
        terms[j] = (fano_oscillator){.strength = preset->terms[j].weight * plasma * plasma,
                                     .frequency2 = frequency * frequency,
                                     .damping = preset->terms[j].damping * ev};
    }
    return (fano_material){.name = preset->name,
                           .eps_inf = 1,
                           .oscillators = terms,
                           .oscillator_count = preset->term_count};
}
