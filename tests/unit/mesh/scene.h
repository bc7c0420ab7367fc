/* Structures for the mesh tests, and ways to measure a mesh that do not use the mesher. */
#ifndef TESTS_MESH_SCENE_H
#define TESTS_MESH_SCENE_H

#include <stdint.h>

#include "mesh/build.h"
#include "mesh/valid.h"

enum { VACUUM, GOLD, GLASS, PEC, SAME_GLASS, SILICON, MATERIALS };

/* The structure points into the scene, so a scene is not copied. */
typedef struct scene {
    fano_structure structure;
    fano_mesh_request request;
    double bulk_size[MATERIALS];
    double strip_size;
    fano_layer layers[8];
    fano_slit slits[64];
    size_t slit_count;
    fano_shape shapes[16];
    double vertices[4096][2];
    size_t vertex_count;
} scene;

/* Vacuum, with period 1, padding 0.25, bulk sizes 0.5 and strip size 0.25. */
void scene_start(scene *s);

/* Layers are added from the top down, and a slit goes into the latest. */
void scene_layer(scene *s, size_t material, double thickness);
fano_slit *scene_slit(scene *s, double center, double top_width, double bottom_width);
fano_shape *scene_polygon(scene *s, size_t material, const double *xy, size_t count);
fano_shape *scene_rectangle(scene *s, size_t material, double left, double bottom, double right,
                            double top);
fano_shape *scene_ellipse(scene *s, size_t material, double x, double y, double a, double b);

/* Profiles, filled down to y = 0. */
fano_shape *scene_cosine(scene *s, size_t material, double y, double amplitude, double center);
fano_shape *scene_spline(scene *s, size_t material, const double *xy, size_t count);

/* A sine wave of `count` straight pieces across the period, filled down to y = 0. */
void scene_sine(scene *s, size_t material, size_t count);

typedef enum scene_style {
    SCENE_GENERIC, /* nothing coincides */
    SCENE_LATTICE, /* round numbers, so that shapes touch, share edges and are tangent */
    SCENE_JITTERED /* those, each off by anything from 1e-16 to 1e-3 */
} scene_style;

void scene_random(scene *s, scene_style style, uint64_t seed);

/* Paint one or two random profiles, some of them coated, among the scene's shapes. */
void scene_random_profiles(scene *s, scene_style style, uint64_t seed);

/* Move everything along x, and then change the unit of length. */
void scene_transform(scene *s, double shift, double scale);

/* The material at a point, by painting. -1 if a rounded corner may decide it. */
int scene_material_at(const scene *s, double x, double y);

double mesh_triangle_area(const fano_mesh *mesh, const fano_mesh_triangle *triangle);
double mesh_area(const fano_mesh *mesh, int material);

/* The largest angle of any triangle's vertices. */
double mesh_largest_angle(const fano_mesh *mesh);

/* The least ratio of a triangle's least Jacobian to its greatest, leaving out cusps. */
double mesh_least_quality(const fano_mesh *mesh);

/* The area of the triangles whose centres the scene gives another material. */
double mesh_misplaced_area(const fano_mesh *mesh, const scene *s);

#endif
