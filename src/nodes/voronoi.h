/* Ways to measure the Voronoi cells. Each fills `volumes`, in shares of the domain, and the fill
 * distance, unless the pointer is NULL. */
#ifndef HAMLS_NODES_VORONOI_H
#define HAMLS_NODES_VORONOI_H

#include "nodes/nodes.h"

/* Dimension 1. */
hamls_status hamls_voronoi_arcs(hamls_context *ctx, const hamls_nodes *nodes, double *volumes,
                                double *fill_distance);

/* Dimensions 2 and 3. */
hamls_status hamls_voronoi_cells(hamls_context *ctx, const hamls_nodes *nodes, double *volumes,
                                 double *fill_distance);

/* Estimates, for the torus and the sphere of any higher dimension. */
hamls_status hamls_voronoi_estimate(hamls_context *ctx, const hamls_nodes *nodes, double *volumes,
                                    double *fill_distance);

enum { HAMLS_GAUSS_RULES = 11, HAMLS_GAUSS_MOST_PAIRS = 40 };

/* The positive half of a Gauss-Legendre rule. */
typedef struct {
    int pairs;
    double extent_squared; /* exact to rounding for poles no nearer than i / extent */
    double nodes[HAMLS_GAUSS_MOST_PAIRS], weights[HAMLS_GAUSS_MOST_PAIRS];
} hamls_gauss_rule;

typedef struct {
    const hamls_nodes *nodes;
    const bool *is_first; /* whether a site is its node's first; NULL when there is no symmetry */
    double *volumes;
    double *farthest; /* per thread: the greatest distance from a site within its cell */
    /* On spheres, all sites lie between two planes with this normal. Zero if no thin slab does. */
    double slab_normal[4], slab_thickness;
    hamls_gauss_rule rules[HAMLS_GAUSS_RULES];
} hamls_voronoi_job;

typedef struct {
    /* Measures the cells in the leaves that start at the sites from `begin` to before `end`. */
    hamls_status (*measure)(hamls_context *worker, const hamls_voronoi_job *job, size_t begin,
                            size_t end);
} hamls_voronoi_kernel;

HAMLS_KERNEL_DECLARE(const hamls_voronoi_kernel, voronoi);

#endif
