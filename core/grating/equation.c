#include "grating/equation.h"

static fano_equation_terms hz_terms(cplx eps)
{
    return (fano_equation_terms){1 / eps, 1};
}

static fano_equation_terms hz_variation(cplx eps, cplx change)
{
    cplx a = 1 / eps;
    return (fano_equation_terms){-change * a * a, 0};
}

static fano_equation_terms ez_terms(cplx eps)
{
    return (fano_equation_terms){1, eps};
}

static fano_equation_terms ez_variation(cplx eps, cplx change)
{
    (void)eps;
    return (fano_equation_terms){0, change};
}

static cplx hz_sheet_weight(cplx k, cplx chi)
{
    (void)k;
    return 1 / chi;
}

static cplx hz_sheet_variation(cplx k, cplx chi, cplx k_change, cplx chi_change)
{
    (void)k, (void)k_change;
    return -chi_change / (chi * chi);
}

static cplx ez_sheet_weight(cplx k, cplx chi)
{
    return -k * k * chi;
}

static cplx ez_sheet_variation(cplx k, cplx chi, cplx k_change, cplx chi_change)
{
    return -k * (2 * k_change * chi + k * chi_change);
}

const fano_equation *fano_equation_of(fano_polarization polarization)
{
    static const fano_equation equations[] = {
        [FANO_HZ] = {"Hz", "1 / eps", "1", hz_terms, hz_variation, .sign_changing = true,
                     .sheet_formula = "1 / chi", .sheet_weight = hz_sheet_weight,
                     .sheet_variation = hz_sheet_variation, .jumps_at_sheets = true},
        [FANO_EZ] = {"Ez", "1", "eps", ez_terms, ez_variation, .dirichlet = true,
                     .sheet_formula = "-k^2 chi", .sheet_weight = ez_sheet_weight,
                     .sheet_variation = ez_sheet_variation},
    };
    return &equations[polarization];
}
