/* Between the real basis and the complex form of docs/bases.md, on every domain. Both have `size`
 * functions, and `numbers` is size complex numbers, as pairs of doubles. The two maps are unitary
 * and inverse to each other. No two arrays may overlap. */
#ifndef HAMLS_HARMONIC_COMPLEX_FORM_H
#define HAMLS_HARMONIC_COMPLEX_FORM_H

#include "domain/domain.h"

/* The complex coefficients of real + i imaginary. A NULL `imaginary` stands for zeros. */
void hamls_complex_form_from_real(const hamls_domain *domain, int bandwidth, const double *real,
                                  const double *imaginary, double *numbers);

/* The expansions of the function's real and imaginary parts. `imaginary` may be NULL. */
void hamls_complex_form_to_real(const hamls_domain *domain, int bandwidth, const double *numbers,
                                double *real, double *imaginary);

#endif
