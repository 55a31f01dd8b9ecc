/* The real Fourier transform along one axis of an array. */
#ifndef HAMLS_HARMONIC_TRANSFORM_PERIODIC_H
#define HAMLS_HARMONIC_TRANSFORM_PERIODIC_H

#include "harmonic/fft.h"
#include "harmonic/transform/pass.h"

/* Complex numbers, with their parts apart and room to overrun by a vector. */
typedef struct {
    double *re, *im;
} hamls_factors;

/* The axis has the first `count` of the points origin + 2 pi j / period, each of one weight. */
typedef struct {
    size_t bandwidth, count, period;
    double origin, weight;
    size_t inner; /* the stride of the axis */

    size_t length; /* of the FFT: the period, or that of a convolution with a chirp */
    hamls_fft *fft;
    hamls_factors chirp, filter;      /* per point and per cell, if it is a convolution */
    hamls_factors positive, negative; /* for the frequencies k and -k, from k = 1 */
    double *memory;
} hamls_periodic;

/* Completes an axis of which the first group of members is set. Release it even on failure. */
hamls_status hamls_periodic_init(hamls_context *ctx, hamls_periodic *axis);
void hamls_periodic_release(hamls_periodic *axis);

hamls_status hamls_periodic_run(hamls_context *ctx, const hamls_periodic *axis,
                                const hamls_pass *pass);

/* Whether FFTW takes this period directly at its full speed. */
bool hamls_period_is_smooth(size_t period);

/* An upper bound on the axis's tables, FFTW's included, and one thread's working memory. */
double hamls_periodic_bytes(size_t bandwidth, size_t period, bool strided);

/* Two real lines go through the FFT as the parts of one complex line of cells. */
typedef struct {
    void (*pack)(const hamls_periodic *axis, const double *const values[2], double *cells);
    void (*unpack)(const hamls_periodic *axis, const double *cells, double *const values[2]);
    void (*filter)(const hamls_periodic *axis, double *cells);
    void (*read_modes)(const hamls_periodic *axis, const double *cells, double *const modes[2]);
    void (*place_modes)(const hamls_periodic *axis, const double *const modes[2], double *cells);
} hamls_periodic_kernel;

HAMLS_KERNEL_DECLARE(const hamls_periodic_kernel, periodic);

#endif
