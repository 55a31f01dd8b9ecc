/* Harmonic analysis of a function that is sampled on demand, slab by slab. */
#ifndef HAMLS_HARMONIC_QUADRATURE_H
#define HAMLS_HARMONIC_QUADRATURE_H

#include "domain/domain.h"

typedef struct hamls_quadrature hamls_quadrature;

/* A part of the grid: one sheet, or two that mirror each other. A sheet is a box of indices, one
 * per dimension, and neighbouring indices are neighbouring points. Under symmetry the slabs hold
 * only the points that others don't repeat. Their cut depends on the grid alone. */
typedef struct {
    const hamls_quadrature *quadrature;
    size_t number;
    int sheets;
    size_t shape[HAMLS_MAX_DIMENSION];
    size_t count; /* sheets times the product of the shape */
} hamls_slab;

/* `count` points (count x ambient) that run along the last axis, from `index`. */
void hamls_slab_points(const hamls_slab *slab, int sheet, const size_t *index, size_t count,
                       double *points);

/* The share of the domain that one point stands for, repeats included. It doesn't vary along the
 * last axis. Over all slabs the shares sum to 1. */
double hamls_slab_weight(const hamls_slab *slab, int sheet, const size_t *index);

/* Fills `values`: fields x sheets x shape. Called from the caller's thread, with the progress span
 * set to the slab's part of the stage. */
typedef hamls_status (*hamls_sampler_fn)(hamls_context *ctx, void *user, const hamls_slab *slab,
                                         double *values);

/* Without building anything: the points of the whole minimal grid, and the bytes that an analysis
 * needs, its coefficients included. */
double hamls_quadrature_points(const hamls_domain *domain, int grid_bandwidth);
double hamls_quadrature_bytes(const hamls_domain *domain, int grid_bandwidth, int bandwidth,
                              size_t fields);

/* The grid that is exact to degree 2 * grid_bandwidth, for coefficients up to
 * bandwidth <= grid_bandwidth. Threads may share it. */
hamls_status hamls_quadrature_create(hamls_context *ctx, const hamls_domain *domain,
                                     int grid_bandwidth, int bandwidth,
                                     hamls_quadrature **quadrature);
void hamls_quadrature_destroy(hamls_quadrature *quadrature);

/* Overwrites `coefficients` (fields x size) with the contribution of share `part` of `parts` of the
 * slabs. They have the domain's symmetry exactly. */
hamls_status hamls_quadrature_analyze(hamls_context *ctx, const hamls_quadrature *quadrature,
                                      size_t part, size_t parts, size_t fields,
                                      hamls_sampler_fn sample, void *user, double *coefficients);

#endif
