/* Fields of modes and of incident waves, kept as coefficients and evaluated on demand.
 *
 * A field is u(x, y) with its Bloch factor, in the structure's own coordinates. A mode's is scaled
 * so that the largest |u| at the points of fano_field_mesh is 1. Before `phase` (a mode's own,
 * or 1) multiplies it, u is real and positive at a point close to one of its highest peaks. A
 * wave's is the total field, with an incident u of amplitude 1 (spectrum.h).
 *
 * With FANO_CONICAL, u is the stronger of Ez and Hz in the mode or in the incident wave, which has
 * |E| = 1. Fields are given at z = 0. */
#ifndef FANO_FIELD_H
#define FANO_FIELD_H

#include <complex.h>
#include <stddef.h>
#include <stdio.h>

#include "fano/model.h"
#include "fano/status.h"

typedef struct fano_fields fano_fields;

/* One period of a field on small straight triangles. Perfect conductors are holes. The cell may
 * start at any x, so that its edge keeps clear of the structure's corners. */
typedef struct fano_field_mesh {
    size_t point_count;
    double (*points)[2];
    double complex *values;
    size_t triangle_count;
    size_t (*triangles)[3]; /* anticlockwise */
    int *materials;         /* by triangle; index into the structure's materials */
} fano_field_mesh;

/* The outline of the structure: where two materials meet, over the same cell as the mesh. */
typedef struct fano_outline {
    double x[2], y[2]; /* the cell */
    size_t segment_count;
    double (*segments)[4]; /* x0, y0, x1, y1 */
    double complex bloch;  /* the factor from one period to the next */
    double view[2];        /* a range of y that holds the cell and the field's evanescent tails */
} fano_outline;

/* A field, with what its E and H depend on. */
typedef struct fano_field_ref {
    const fano_fields *fields;
    size_t field;
    double complex phase;
    const fano_structure *structure; /* that was solved */
    fano_polarization polarization;
    double complex k; /* the mode's, or 2 pi / wavelength */
    /* On an interface, take the limit from above, or else from the right. Otherwise it is that from
     * either side, as in fano_field_sample. */
    bool one_sided;
} fano_field_ref;

/* H is multiplied by the impedance of vacuum. For a mode, u is Ez or Hz itself. For a wave, E and H
 * are those of an incident |E| of 1, so Hz is u times the index of the lit side. */
typedef struct fano_field_value {
    double complex u;
    double complex e[3], h[3]; /* x, y, z */
    int material;              /* -1 in a perfect conductor, where all else is 0 */
} fano_field_value;

/* The largest |E|. It may be infinite at a sharp corner, so points near those are left out. */
typedef struct fano_field_peak {
    double value;
    double point[2];
    double clearance; /* from every sharp corner; 0 if there is none */
} fano_field_peak;

size_t fano_fields_count(const fano_fields *fields);

/* Of a conical field, whether its u is Hz or Ez. For any other, *component stays as it is. */
fano_status fano_field_component(const fano_fields *fields, size_t field,
                                 fano_polarization *component, fano_error *error);

/* A self-contained, versioned binary form that later versions keep reading. */
fano_status fano_fields_write(const fano_fields *fields, FILE *file, fano_error *error);
fano_status fano_fields_read(FILE *file, fano_fields **fields, fano_error *error);
void fano_fields_free(fano_fields *fields);

fano_status fano_field_to_mesh(const fano_fields *fields, size_t field, double complex phase,
                               fano_field_mesh *mesh, fano_error *error);
void fano_field_mesh_free(fano_field_mesh *mesh);

/* u at any points: other periods follow from the Bloch condition and the half-spaces from the
 * Rayleigh expansion. Inside a perfect conductor u is 0 and the material -1. `materials` may be
 * NULL. */
fano_status fano_field_sample(const fano_fields *fields, size_t field, double complex phase,
                              const double (*points)[2], size_t count, double complex *values,
                              int *materials, fano_error *error);

/* The same with E and H. */
fano_status fano_field_evaluate(const fano_field_ref *ref, const double (*points)[2], size_t count,
                                fano_field_value *values, fano_error *error);

/* As fano_field_to_mesh, with E and H at each point of the mesh, on the side of that point's own
 * triangles. The caller frees *values with free(). */
fano_status fano_field_evaluate_mesh(const fano_field_ref *ref, fano_field_mesh *mesh,
                                     fano_field_value **values, fano_error *error);

fano_status fano_field_find_peak(const fano_field_ref *ref, fano_field_peak *peak,
                                 fano_error *error);

fano_status fano_field_outline(const fano_fields *fields, size_t field, fano_outline *outline,
                               fano_error *error);
void fano_outline_free(fano_outline *outline);

#endif
