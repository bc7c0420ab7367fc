#include "fem/terms.h"

fano_term fano_term_at(const fano_terms *terms, size_t index)
{
    size_t plain = FANO_TERMS_PER_MATERIAL * terms->materials;
    if (index < plain)
        return (fano_term){index / FANO_TERMS_PER_MATERIAL, (int)(index % FANO_TERMS_PER_MATERIAL)};
    size_t first = fano_first_sheet_term(terms);
    return index < first ? terms->further[index - plain]
                         : (fano_term){terms->materials + index - first, FANO_TERM_KINDS};
}

int fano_term_kinds(const fano_terms *terms, size_t material)
{
    for (size_t i = 0; i < terms->further_count; i++)
        if (terms->further[i].material == material)
            return FANO_TERM_KINDS;
    return FANO_TERMS_PER_MATERIAL;
}

int fano_terms_gather(const fano_terms *terms, size_t material, const cplx *weights,
                      cplx own[FANO_TERM_KINDS])
{
    for (size_t kind = 0; kind < FANO_TERM_KINDS; kind++)
        own[kind] =
            kind < FANO_TERMS_PER_MATERIAL ? weights[FANO_TERMS_PER_MATERIAL * material + kind] : 0;
    weights += FANO_TERMS_PER_MATERIAL * terms->materials;
    for (size_t i = 0; i < terms->further_count; i++)
        if (terms->further[i].material == material)
            own[terms->further[i].kind] = weights[i];
    return fano_term_kinds(terms, material);
}

cplx fano_mean_stiffness(const fano_terms *terms, size_t material, const cplx *weights)
{
    cplx own[FANO_TERM_KINDS];
    if (fano_terms_gather(terms, material, weights, own) == FANO_TERMS_PER_MATERIAL)
        return own[FANO_STIFFNESS];
    cplx xx = own[FANO_STIFFNESS], yy = xx + own[FANO_ACROSS], mean = (xx + yy) / 2;
    cplx root = csqrt(xx * yy - own[FANO_TILT] * own[FANO_TILT]);
    return (mean + (creal(root * conj(mean)) < 0 ? -root : root)) / 2;
}
