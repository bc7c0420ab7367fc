#include "post/index_variation.h"
#include "model/sheets.h"

bool fano_has_one_index(const fano_problem *problem, size_t label)
{
    const fano_material *seen =
        fano_material_seen(&problem->structure.materials[label], problem->polarization);
    if (seen->perfect_conductor || fano_is_bare_conductivity(seen))
        return false;
    const fano_tensor *t = seen->tensor;
    return (t ? t->xx->oscillator_count + t->yy->oscillator_count : seen->oscillator_count) == 0;
}

bool fano_index_variation(const fano_grating *grating, size_t label, size_t material,
                          fano_variation *by)
{
    const fano_material *materials = grating->problem->structure.materials;
    const fano_material *seen =
        fano_material_seen(&materials[grating->labels[material]], grating->problem->polarization);
    bool own = grating->labels[material] == label, varies = own || seen == &materials[label];
    *by = (fano_variation){.material = material, .eps = 2 * fano_physical_root(seen->eps_inf)};
    for (int i = 0; i < FANO_BLOCK_ENTRIES && seen->tensor; i++) {
        const fano_material *entry = fano_tensor_entry(seen->tensor, i);
        if (entry == &materials[label] || (own && i < FANO_XY)) {
            by->entries[i] = 2 * fano_physical_root(entry->eps_inf);
            varies = true;
        }
    }
    return varies;
}
