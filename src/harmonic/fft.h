/* The library's one way to FFTW. Plans are made under a lock and without timing, so the same
 * request gives the same bits in every run. No transform is normalized. */
#ifndef HAMLS_HARMONIC_FFT_H
#define HAMLS_HARMONIC_FFT_H

#include "base/context.h"

typedef struct hamls_fft hamls_fft;

/* Complex numbers are pairs of doubles. Forward is the sum with exp(-i...). */
typedef enum {
    HAMLS_FFT_FORWARD,
    HAMLS_FFT_BACKWARD,
    HAMLS_FFT_REAL_FORWARD, /* n reals to n / 2 + 1 complex numbers, along the last dimension */
    HAMLS_FFT_REAL_BACKWARD /* the reverse, which destroys its input */
} hamls_fft_kind;

enum {
    HAMLS_FFT_IN_PLACE = 1, /* input and output will be the same array; otherwise they never are */
    HAMLS_FFT_UNALIGNED = 2 /* slower, for arrays that may not start at a multiple of 16 bytes */
};

/* Strides count elements: reals in a real array, complex numbers in a complex one. */
typedef struct {
    size_t count, in_stride, out_stride;
} hamls_fft_dim;

/* A transform over `rank` dimensions, repeated over `loop_rank` more; at most 8 of each. */
hamls_status hamls_fft_create(hamls_context *ctx, hamls_fft_kind kind, int rank,
                              const hamls_fft_dim *dims, int loop_rank, const hamls_fft_dim *loops,
                              unsigned flags, hamls_fft **fft);

/* One contiguous transform. */
hamls_status hamls_fft_create_line(hamls_context *ctx, hamls_fft_kind kind, size_t length,
                                   unsigned flags, hamls_fft **fft);

void hamls_fft_destroy(hamls_fft *fft);

/* Threads may run one plan at once, on different arrays. */
void hamls_fft_run(const hamls_fft *fft, double *in, double *out);

/* The least even length from `least` on with no prime factor above 5. */
size_t hamls_fft_good_size(size_t least);

#endif
