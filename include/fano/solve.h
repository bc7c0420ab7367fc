/* Structure in, resonances out. Calls on different data may run at the same time. The
 * structs here grow only under a new soname (see fano.h). */
#ifndef FANO_SOLVE_H
#define FANO_SOLVE_H

#include <stdint.h>

#include "fano/field.h"
#include "fano/model.h"
#include "fano/status.h"

typedef enum fano_operator {
    FANO_REDUCED, /* contour integrals on a small projection, checked on the full matrices */
    FANO_FULL     /* a sparse LU at every contour node */
} fano_operator;

/* Zero leaves each choice to the solver. */
typedef struct fano_settings {
    double tolerance; /* wanted relative error of k; 1e-6 */
    fano_operator operator_kind;
    int order;              /* 1 to 10; fixes the discretisation */
    double mesh_size;       /* longest edge before refinement */
    bool has_corner_layers; /* corner_layers is given, even if it is 0 */
    int corner_layers;      /* in place of corner elements */
    int refinements;        /* halve every triangle this many times */
    double padding;         /* from the structure to each Dirichlet-to-Neumann line */
    bool has_dtn_orders;    /* dtn_orders is given, even if it is 0 */
    int dtn_orders;         /* Fourier orders on either side of 0 */
    int contour_nodes;      /* per disk; even */
    int disks[2];           /* columns and rows of the first cover */
    double indicator_threshold;
    uint64_t seed;           /* of the random probes */
    bool real_corner_layers; /* layers at each corner, never scaled into the complex plane */
    /* CPU time of the process in one call, after which it returns what it has; no limit.
     * What is left is a gap with the reason "work_limit", or NaN in a spectrum. */
    double max_seconds;
} fano_settings;

typedef struct fano_problem {
    fano_structure structure;
    fano_polarization polarization;
    const double *kappas; /* Bloch wavenumbers: any real values, in any order */
    size_t kappa_count;
    fano_region region;
    fano_settings settings;
    bool sensitivities;
    /* For a spectrum, or with `angles`. */
    bool from_below;           /* the light comes through `below` */
    const double (*probes)[2]; /* where each response gives the field */
    size_t probe_count;
    bool keep_fields; /* each response keeps its whole field, which takes about 1 MB */
    /* If not NULL, `kappa_count` angles of incidence in radians, in place of the kappas. Then
     * kappa = k n sin(angle) at each complex k, with the n of the lit side, which must be lossless.
     * Under a prism a pole may have Im k > 0, so a wedge is then searched on both sides. */
    const double *angles;
    /* The rest are for FANO_CONICAL, and an array that is NULL holds zeros. */
    const double *kappa_zs; /* one for each kappa */
    /* In radians, from x toward z: one for each of `angles`, or for each wave of a spectrum, or one
     * for a scan. kappa then has the factor cos(azimuth), and kappa_z likewise the sine. */
    const double *azimuths;
    /* The incident wave's weights of s and p (spectrum.h). They are normalised; (0, 0) is s. */
    double complex jones[2];
} fano_problem;

typedef enum fano_mode_kind { FANO_GUIDED, FANO_LEAKY, FANO_BIC } fano_mode_kind;
typedef enum fano_mode_character { FANO_CAVITY, FANO_SURFACE, FANO_MIXED } fano_mode_character;
typedef enum fano_parity { FANO_NO_PARITY, FANO_EVEN, FANO_ODD } fano_parity;

enum { FANO_SIGNATURE_LENGTH = 144 };

/* Numbers that are not known are NaN. */
typedef struct fano_mode {
    double complex k;
    double error_re, error_im; /* against the exact problem; NaN on a fixed discretisation */
    bool converged;            /* the error meets the tolerance; false when it is NaN */
    double residual;           /* algebraic backward error on the full matrices */
    double complex smallest_eigenvalue; /* of G(k); FANO_FULL only */
    double q;                           /* NaN when the error cannot tell Im k from 0 */
    double q_lower_bound;
    fano_mode_kind kind;
    fano_mode_character character;
    size_t field;         /* index into the result's fields */
    int band;             /* -1 until fano_link_bands has run */
    double complex phase; /* unit factor for the field, continuous along a band */
    float complex signature[FANO_SIGNATURE_LENGTH]; /* moments of the field, for linking bands */
    double complex dk_dkappa;                       /* with sensitivities */
    double complex *dk_dn; /* with sensitivities: by material, NaN unless constant; else NULL */
    const char *no_sensitivities; /* why the derivatives are NaN, as a snake_case word, or NULL */
    /* At a fixed angle, with sensitivities: per radian. dk_dn then holds the angle fixed, while
     * dk_dkappa stays the slope of the band. */
    double complex dk_dangle;
    fano_parity parity[2]; /* of u, in its point's `mirrors` */
    double zeroth_share;   /* roughly the share of its decay that is radiation into order 0 */
    /* With FANO_CONICAL: the share of Ez in the integral of eps |Ez|^2 + |Hz|^2. The mode's u is
     * the component with the larger share. */
    double electric_share;
    double complex dk_dkappa_z; /* likewise, with sensitivities */
} fano_mode;

/* In the records below, `reason` and `code` are static snake_case words. */
enum { FANO_DETAIL_LENGTH = 256 };

/* An eigenvalue of the matrices that is shown to be no mode. */
typedef struct fano_suspect {
    double complex k;
    const char *reason;
    char detail[FANO_DETAIL_LENGTH];
} fano_suspect;

/* A disk that was not searched, or whose search cannot be trusted. */
typedef struct fano_gap {
    double complex center;
    double radius;
    const char *reason;
    char detail[FANO_DETAIL_LENGTH];
} fano_gap;

/* A Rayleigh threshold: a branch point in k. */
typedef struct fano_threshold {
    double complex k;
    int order;
    bool below;
} fano_threshold;

/* An end of a sharp corner's critical interval: a branch point in k, whose cut runs straight
 * down. */
typedef struct fano_corner_threshold {
    double complex k;
    size_t material_count;
    size_t materials[12]; /* those that meet at the corner, as indices into the structure's */
} fano_corner_threshold;

typedef struct fano_indicator {
    double complex center;
    double radius;
    double value;
    bool kept;
} fano_indicator;

typedef struct fano_warning {
    const char *code;
    const char *pointer; /* static; into the job spec, or "" */
    char detail[FANO_DETAIL_LENGTH];
} fano_warning;

/* All that was found at one kappa or angle. */
typedef struct fano_point {
    size_t index; /* into the problem's kappas */
    double kappa; /* NaN at a fixed angle */
    bool complete;
    fano_mode *modes; /* ascending in Re k */
    size_t mode_count;
    fano_suspect *suspects;
    size_t suspect_count;
    fano_gap *gaps;
    size_t gap_count;
    fano_threshold *thresholds;
    size_t threshold_count;
    fano_indicator *indicators;
    size_t indicator_count;
    fano_corner_threshold *corner_thresholds;
    size_t corner_threshold_count;
    double angle; /* radians; only where kappa is NaN */
    /* The mirror lines x = mirrors[0] and y = mirrors[1], or NaN if the structure or kappa has
     * none. That in x is the nearest to the centre of the first slit, or else of the first shape.
     */
    double mirrors[2];
} fano_point;

typedef struct fano_stats {
    size_t unknowns;       /* of the finest discretisation used */
    size_t factorizations; /* sparse LUs */
    size_t basis;          /* columns of the largest reduced basis */
    int order;             /* of the finest discretisation used */
    int corner_layers;     /* likewise, at the corner with most */
    double setup_seconds;  /* of `seconds`: before the first search could start */
    double seconds;
} fano_stats;

typedef struct fano_result {
    fano_point *points; /* ascending in index */
    size_t point_count;
    fano_warning *warnings;
    size_t warning_count;
    fano_fields *fields;
    fano_stats stats;
} fano_result;

/* How a solve runs. Callbacks come from any of its threads, one at a time, and stop the solve
 * with FANO_CANCELLED by returning false. */
typedef struct fano_control {
    int threads; /* 0 is 1 */
    void *user;
    bool (*progress)(void *user, double fraction, const char *phase);
    /* Some points are finished, though their bands are not linked. `part` and its fields are
     * borrowed for the call. Every point comes in exactly one part. */
    bool (*finished)(void *user, const fano_result *part);
    bool drop_fields; /* keep no fields in the final result, to bound a long sweep's memory */
} fano_control;

/* Find every resonance in the region at each kappa, and link the bands. `control` may be NULL.
 * On success the caller frees *result. */
fano_status fano_solve(const fano_problem *problem, const fano_control *control,
                       fano_result **result, fano_error *error);

void fano_result_free(fano_result *result);

/* Set `band` and `phase` of every mode from `k`, `signature` and each point's `kappa` or
 * `angle`, and from nothing else, so that points solved apart can be joined. `points` holds rows of
 * `row_length` kappas, one row for each value of a swept parameter. */
fano_status fano_link_bands(fano_point *points, size_t count, size_t row_length, fano_error *error);

#endif
