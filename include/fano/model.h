/* A periodic structure as plain data. The caller owns every array; libfano only borrows them for
 * the length of a call. Zero-initialise each struct: zero is always the default, and later
 * versions only append members, under a new soname (see fano.h).
 *
 * Lengths are in any one unit, and k = omega / c and kappa in its inverse. The time factor is
 * exp(-i omega t), so loss is Im eps > 0 and a decaying mode has Im k < 0. */
#ifndef FANO_MODEL_H
#define FANO_MODEL_H

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>

/* One term of eps(k): (strength - i skew k) / (frequency2 - k^2 - i damping k).
 *   Drude:     strength = plasma^2, frequency2 = 0
 *   Lorentz:   strength = delta_eps frequency^2, frequency2 = frequency^2
 *   r / (k - p) - conj(r) / (k + conj(p)):
 *              strength = -2 Re(r conj(p)), skew = 2 Im r, frequency2 = |p|^2, damping = -2 Im p */
typedef struct fano_oscillator {
    double strength;
    double frequency2;
    double damping;
    double skew;
} fano_oscillator;

/* A permittivity tensor that leaves z apart: Dx = xx Ex + xy Ey, Dy = yx Ex + yy Ey and Dz = zz Ez.
 * Each entry is the eps(k) of a material, which may be one of the structure's own. */
typedef struct fano_tensor {
    const struct fano_material *xx, *yy, *zz;
    const struct fano_material *xy, *yx; /* NULL is 0 */
    double angle;                        /* turns it about z: radians, anticlockwise */
} fano_tensor;

/* eps(k) = eps_inf + the oscillators, unless the material is a perfect conductor or a tensor. */
typedef struct fano_material {
    const char *name; /* for messages; may be NULL */
    bool perfect_conductor;
    double complex eps_inf;
    const fano_oscillator *oscillators;
    size_t oscillator_count;
    /* The material of conducting sheets, and of nothing else. With Z0 the impedance of vacuum,
     *   Z0 sigma(k) = conductivity - i k (eps(k) - 1) thickness. */
    bool sheet;
    double thickness;
    double complex conductivity;
    const fano_tensor *tensor; /* or NULL */
} fano_material;

/* An isosceles trapezoid cut through its layer. It wraps around the cell's edge. */
typedef struct fano_slit {
    double center;
    double top_width;
    double bottom_width;
    double corner_radius; /* rounds its corners; concave where the layer's material closes it */
    size_t material;      /* index into fano_structure.materials, as everywhere below */
} fano_slit;

typedef struct fano_layer {
    size_t material;
    double thickness;
    const fano_slit *slits;
    size_t slit_count;
} fano_layer;

typedef enum fano_shape_type {
    FANO_POLYGON, /* a rectangle is a polygon */
    FANO_ELLIPSE, /* a circle is an ellipse */
    FANO_PROFILE  /* what lies under a smooth periodic curve */
} fano_shape_type;

/* With no vertices, a profile's curve is center[1] + amplitude cos(2 pi (x - center[0]) / period).
 * Otherwise it is the periodic cubic spline through the vertices: two or more, whose x ascend
 * within one period, the first not repeated. */
typedef struct fano_shape {
    fano_shape_type type;
    size_t material;
    const double (*vertices)[2]; /* polygon: simple, either winding, first vertex not repeated */
    size_t vertex_count;
    double corner_radius; /* polygon */
    double center[2];     /* ellipse */
    double semi_axes[2];  /* ellipse */
    double angle;         /* ellipse: radians, anticlockwise from x to the first axis */
    double amplitude;     /* profile */
    double thickness;     /* profile: how far it fills down from its curve; 0 fills down to y = 0 */
} fano_shape;

/* A level sheet of no thickness. It wraps around the cell's edge, and lies over all shapes. It has
 * no effect in or on a perfect conductor. */
typedef struct fano_sheet {
    size_t material; /* one that is a `sheet` */
    double y;
    double center;
    double width; /* 0 is the period */
} fano_sheet;

/* x runs along the period and y across the slab. `below` fills y < 0, the layers rest on it, and
 * `above` fills the rest. Shapes are painted over all of that in order, the later one winning,
 * and wrap around the cell's edge. */
typedef struct fano_structure {
    double period;
    const fano_material *materials;
    size_t material_count;
    size_t above;
    size_t below;
    const fano_layer *layers; /* from top to bottom */
    size_t layer_count;
    const fano_shape *shapes;
    size_t shape_count;
    const fano_sheet *sheets;
    size_t sheet_count;
} fano_structure;

typedef enum fano_polarization {
    FANO_HZ,     /* H along the slits */
    FANO_EZ,     /* E along the slits */
    FANO_CONICAL /* both, coupled: the field also varies along the slits, as exp(i kappa_z z) */
} fano_polarization;

typedef enum fano_region_type {
    FANO_RECTANGLE, /* re[0] <= Re k <= re[1] and im[0] <= Im k <= im[1] */
    FANO_DISK,      /* |k - center| <= radius */
    FANO_WEDGE      /* re[0] <= Re k <= re[1] and -Re k / (2 min_q) <= Im k <= 0 */
} fano_region_type;

/* A closed set in the complex k plane. */
typedef struct fano_region {
    fano_region_type type;
    double re[2];
    double im[2];
    double complex center;
    double radius;
    double min_q;
} fano_region;

/* eps(k), and d eps / dk in *slope unless that is NULL. Not for a perfect conductor. For a
 * tensor it is a mean of the xy block: for a diagonal one, the root of xx yy. */
double complex fano_material_eps(const fano_material *material, double complex k,
                                 double complex *slope);

#endif
