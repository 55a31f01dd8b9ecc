/* Each domain's real basis, orthonormal for the measure of mass 1. The first function is 1.
 * docs/bases.md defines the functions and their order. */
#ifndef HAMLS_HARMONIC_BASIS_H
#define HAMLS_HARMONIC_BASIS_H

#include "domain/domain.h"

/* These saturate at SIZE_MAX, and are 0 for a negative bandwidth. */
size_t hamls_basis_size(const hamls_domain *domain, int bandwidth);
size_t hamls_sphere_basis_size(int dimension, int bandwidth);

/* SO(3): the index of the function (l, 0, 0), from which (l, m, n) is m (2l + 1) + n away. */
static inline size_t hamls_wigner_center(int degree) {
    const size_t l = (size_t)degree;
    return (4 * l * l * l - l) / 3 + 2 * l * (l + 1);
}

/* Each function's degree (on the torus, its largest frequency) and the eigenvalue of the negative
 * Laplacian. Either array may be NULL. */
void hamls_basis_describe(const hamls_domain *domain, int bandwidth, int *degrees,
                          double *eigenvalues);

/* The whole numbers that identify a function, one per dimension: `indices` is size x dimension.
 * A negative frequency or order marks a sine. The names are static, and NULL past the last. */
const char *hamls_basis_index_name(const hamls_domain *domain, size_t index);
void hamls_basis_indices(const hamls_domain *domain, int bandwidth, int *indices);

/* Adds an expansion to one of another bandwidth, dropping what doesn't fit. */
void hamls_basis_add(const hamls_domain *domain, int from_bandwidth, const double *from,
                     int to_bandwidth, double *to);

/* Every function at every point: `matrix` is count x size. */
hamls_status hamls_basis_matrix(hamls_context *ctx, const hamls_domain *domain, int bandwidth,
                                size_t count, const double *points, double *matrix);

/* Projects expansions (fields x size) orthogonally onto those with the domain's symmetry. */
hamls_status hamls_basis_symmetrize(hamls_context *ctx, const hamls_domain *domain, int bandwidth,
                                    size_t fields, double *coefficients);

#endif
