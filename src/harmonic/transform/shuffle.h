/* Moves between the lanes of vectors. Only kernels include this. */
#ifndef HAMLS_HARMONIC_TRANSFORM_SHUFFLE_H
#define HAMLS_HARMONIC_TRANSFORM_SHUFFLE_H

#include "base/vector.h"

#define FOR_VECTORS(i, width)                                                                      \
    VEC_UNROLL                                                                                     \
    for (int(i) = 0; (i) < (width); (i)++)

#if defined(__clang__)
#define VEC_SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
typedef int64_t vec_lanes __attribute__((vector_size(sizeof(vec))));
#define VEC_SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (vec_lanes){__VA_ARGS__})
#endif

#if VEC_LANES == 8
#define VEC_EACH(lane) lane(0), lane(1), lane(2), lane(3), lane(4), lane(5), lane(6), lane(7)
#elif VEC_LANES == 4
#define VEC_EACH(lane) lane(0), lane(1), lane(2), lane(3)
#else
#define VEC_EACH(lane) lane(0), lane(1)
#endif

#define LANE_NUMBER(i) (i)
#define LANE_REVERSED(i) (VEC_LANES - 1 - (i))
#define LANE_EVEN(i) (2 * (i))
#define LANE_ODD(i) (2 * (i) + 1)
#define LANE_LOW(i) ((i) / 2 + (i) % 2 * VEC_LANES)
#define LANE_HIGH(i) (LANE_LOW(i) + VEC_LANES / 2)

VEC_INLINE vec vec_count_from(double first) { return first + (vec){VEC_EACH(LANE_NUMBER)}; }
VEC_INLINE vec vec_reverse(vec v) { return VEC_SHUFFLE(v, v, VEC_EACH(LANE_REVERSED)); }

/* Every other element of a followed by b. */
VEC_INLINE vec vec_evens(vec a, vec b) { return VEC_SHUFFLE(a, b, VEC_EACH(LANE_EVEN)); }
VEC_INLINE vec vec_odds(vec a, vec b) { return VEC_SHUFFLE(a, b, VEC_EACH(LANE_ODD)); }

/* Complex numbers, which memory holds as pairs. */
typedef struct {
    vec re, im;
} vec_pair;

VEC_INLINE vec_pair vec_times(vec_pair a, vec_pair b) {
    return (vec_pair){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

VEC_INLINE vec_pair vec_load_pairs(const double *from) {
    const vec a = vec_load(from), b = vec_load(from + VEC_LANES);
    return (vec_pair){vec_evens(a, b), vec_odds(a, b)};
}

VEC_INLINE void vec_store_pairs(double *to, vec_pair z) {
    vec_store(to, VEC_SHUFFLE(z.re, z.im, VEC_EACH(LANE_LOW)));
    vec_store(to + VEC_LANES, VEC_SHUFFLE(z.re, z.im, VEC_EACH(LANE_HIGH)));
}

VEC_INLINE void vec_transpose(vec rows[VEC_LANES]) {
    VEC_UNROLL
    for (int round = 1; round < VEC_LANES; round *= 2) {
        vec mixed[VEC_LANES];
        VEC_UNROLL
        for (int i = 0; i < VEC_LANES / 2; i++) {
            mixed[i] = vec_evens(rows[2 * i], rows[2 * i + 1]);
            mixed[VEC_LANES / 2 + i] = vec_odds(rows[2 * i], rows[2 * i + 1]);
        }
        VEC_UNROLL
        for (int i = 0; i < VEC_LANES; i++) rows[i] = mixed[i];
    }
}

/* Lane i is the sum of the lanes of terms[i]. Destroys the terms. */
VEC_INLINE vec vec_sums(vec terms[VEC_LANES]) {
    VEC_UNROLL
    for (int left = VEC_LANES / 2; left > 0; left /= 2) {
        VEC_UNROLL
        for (int i = 0; i < left; i++)
            terms[i] = vec_evens(terms[2 * i], terms[2 * i + 1]) +
                       vec_odds(terms[2 * i], terms[2 * i + 1]);
    }
    return terms[0];
}

#endif
