/* Sets of nodes for the tests of this folder, and plain ways to measure them. */
#ifndef HAMLS_TESTS_NODES_FIXTURES_H
#define HAMLS_TESTS_NODES_FIXTURES_H

#include "nodes/nodes.h"
#include "support/space.h"

typedef enum {
    UNIFORM,
    CLUSTERED, /* four in five in three clusters, a tenth of a radian wide */
    SPECKS,    /* all in three clusters, from 1e-4 to 1e-8 wide */
    PATCH,     /* all within a few degrees */
    POWER_LAW, /* ever denser towards one point, down to 1e-9 */
    TWINS,     /* pairs and triples, from 1e-5 to 1e-10 apart */
    GEODESIC,  /* on one closed geodesic of a sphere, or a line of a torus */
    TRACKS,    /* on five short crossing ones, with a little noise */
    PATTERN_COUNT
} pattern;

typedef struct {
    hamls_nodes nodes;
    double *volumes;
    double fill, separation;
} measured;

double *draw_points(const hamls_domain *domain, pattern kind, size_t count, uint64_t seed);

/* Neither takes over its input. */
measured measure_points(hamls_context *ctx, const hamls_domain *domain, size_t rows,
                        const double *points);
measured measure_positions(hamls_context *ctx, const char *options, size_t rows,
                           const double *positions);
void measured_release(measured *set);

/* Shuffles the rows in place, and returns each one's former place. */
uint32_t *shuffle_rows(double *rows, size_t count, size_t width, uint64_t seed);

double *copy_doubles(const double *numbers, size_t count);

/* Volumes and the fill distance from Qhull's Delaunay triangulation, for sites in general position
 * and in no one hemisphere. Simplices on spheres are integrated to about `accuracy`. */
double qhull_measure(const hamls_nodes *nodes, double accuracy, double *volumes);

#endif
