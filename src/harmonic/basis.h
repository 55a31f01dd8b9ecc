/* Each domain's real basis, orthonormal for the measure of mass 1. The first function is 1.
 * docs/bases.md defines the functions and their order. */
#ifndef HAMLS_HARMONIC_BASIS_H
#define HAMLS_HARMONIC_BASIS_H

#include "domain/domain.h"

/* Saturates at SIZE_MAX. */
size_t hamls_basis_size(const hamls_domain *domain, int bandwidth);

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
