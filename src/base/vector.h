/* A vector of doubles as wide as the kernel's instruction set. Only kernels include this.
 * Arithmetic operators work lane by lane, and a * b + c fuses where the CPU can. */
#ifndef HAMLS_BASE_VECTOR_H
#define HAMLS_BASE_VECTOR_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "base/isa.h"

#if defined(HAMLS_USE_AVX512)
#include <immintrin.h>
#define VEC_LANES 8
#define VEC_REGISTERS 32
#elif defined(HAMLS_USE_AVX2)
#include <immintrin.h>
#define VEC_LANES 4
#define VEC_REGISTERS 16
#elif defined(HAMLS_USE_NEON)
#include <arm_neon.h>
#define VEC_LANES 2
#define VEC_REGISTERS 32
#else
#define VEC_LANES 2
#define VEC_REGISTERS 16
#endif

/* Instrumented builds would take minutes to unroll, and debug builds refuse to. */
#if defined(HAMLS_PLAIN_LOOPS) || !defined(__OPTIMIZE__)
#define VEC_INLINE static inline
#define VEC_UNROLL
#define VEC_PIPELINE
#else
/* With constant arguments, such a function is specialized at each call. */
#define VEC_INLINE static inline __attribute__((always_inline))
#define VEC_UNROLL _Pragma("GCC unroll 32")

/* For a long loop with a short body, whose counting would cost as much as its work. */
#define VEC_PIPELINE _Pragma("GCC unroll 2")
#endif

typedef double vec __attribute__((vector_size(VEC_LANES * sizeof(double)), may_alias));

/* What comparing two vec gives: all bits set in the lanes where it holds. */
typedef __typeof__((vec){0} < (vec){0}) vec_mask;

VEC_INLINE vec vec_splat(double x) { return x - (vec){0}; }

VEC_INLINE vec vec_load(const double *from) {
    vec v;
    memcpy(&v, from, sizeof v);
    return v;
}

VEC_INLINE void vec_store(double *to, vec v) { memcpy(to, &v, sizeof v); }

VEC_INLINE vec vec_select(vec_mask mask, vec yes, vec no) {
    return (vec)((mask & (vec_mask)yes) | (~mask & (vec_mask)no));
}

VEC_INLINE vec vec_abs(vec v) { return (vec)((vec_mask)v & INT64_MAX); }

/* v with its sign flipped in the lanes where `sign` is negative. */
VEC_INLINE vec vec_flip(vec v, vec sign) {
    return (vec)((vec_mask)v ^ ((vec_mask)sign & INT64_MIN));
}

#if defined(HAMLS_USE_AVX512)
VEC_INLINE vec vec_min(vec a, vec b) { return _mm512_min_pd(a, b); }
VEC_INLINE vec vec_max(vec a, vec b) { return _mm512_max_pd(a, b); }
VEC_INLINE vec vec_sqrt(vec v) { return _mm512_sqrt_pd(v); }
VEC_INLINE bool vec_any_less(vec a, vec b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ) != 0; }
#elif defined(HAMLS_USE_AVX2)
VEC_INLINE vec vec_min(vec a, vec b) { return _mm256_min_pd(a, b); }
VEC_INLINE vec vec_max(vec a, vec b) { return _mm256_max_pd(a, b); }
VEC_INLINE vec vec_sqrt(vec v) { return _mm256_sqrt_pd(v); }
VEC_INLINE bool vec_any_less(vec a, vec b) { return _mm256_movemask_pd((vec)(a < b)) != 0; }
#elif defined(HAMLS_USE_NEON)
VEC_INLINE vec vec_min(vec a, vec b) { return vminnmq_f64(a, b); }
VEC_INLINE vec vec_max(vec a, vec b) { return vmaxnmq_f64(a, b); }
VEC_INLINE vec vec_sqrt(vec v) { return vsqrtq_f64(v); }
VEC_INLINE bool vec_any_less(vec a, vec b) {
    return vmaxvq_u32(vreinterpretq_u32_u64(vcltq_f64(a, b))) != 0;
}
#else
VEC_INLINE vec vec_min(vec a, vec b) { return vec_select(a < b, a, b); }
VEC_INLINE vec vec_max(vec a, vec b) { return vec_select(a > b, a, b); }
VEC_INLINE vec vec_sqrt(vec v) { return (vec){sqrt(v[0]), sqrt(v[1])}; }
VEC_INLINE bool vec_any_less(vec a, vec b) { return (a[0] < b[0]) | (a[1] < b[1]); }
#endif

/* 1 / sqrt(v) to a few ulp and sqrt(v) to 1e-12, for v in the normal range (or 0 for the second).
 */
#if defined(HAMLS_USE_AVX512)
/* At this width the divider is several times slower than refining the CPU's 14-bit estimate. */
VEC_INLINE vec vec_inverse_root(vec v) {
    const vec estimate = _mm512_rsqrt14_pd(v);
    const vec error = 1.0 - v * estimate * estimate;
    return estimate + estimate * error * (0.5 + error * (0.375 + error * 0.3125));
}
VEC_INLINE vec vec_quick_sqrt(vec v) {
    const vec estimate = _mm512_rsqrt14_pd(v + 0x1p-1000), root = v * estimate;
    const vec error = 1.0 - root * estimate;
    return root + root * error * (0.5 + error * 0.375);
}
#else
VEC_INLINE vec vec_inverse_root(vec v) { return 1.0 / vec_sqrt(v); }
VEC_INLINE vec vec_quick_sqrt(vec v) { return vec_sqrt(v); }
#endif

VEC_INLINE vec vec_clamp(vec v, double low, double high) {
    return vec_min(vec_max(v, vec_splat(low)), vec_splat(high));
}

VEC_INLINE double vec_sum(vec v) {
    double sum = v[0];
    for (int lane = 1; lane < VEC_LANES; lane++) sum += v[lane];
    return sum;
}

/* vec_less_bits sets bit i where lane i of a is below that of b. */
#if defined(HAMLS_USE_AVX512)
VEC_INLINE unsigned vec_less_bits(vec a, vec b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
VEC_INLINE double vec_least(vec v) { return _mm512_reduce_min_pd(v); }
VEC_INLINE double vec_greatest(vec v) { return _mm512_reduce_max_pd(v); }
#elif defined(HAMLS_USE_AVX2)
VEC_INLINE unsigned vec_less_bits(vec a, vec b) { return _mm256_movemask_pd((vec)(a < b)); }
VEC_INLINE double vec_least(vec v) {
    v = vec_min(v, _mm256_permute2f128_pd(v, v, 1));
    return vec_min(v, _mm256_permute_pd(v, 5))[0];
}
VEC_INLINE double vec_greatest(vec v) { return -vec_least(-v); }
#else
VEC_INLINE unsigned vec_less_bits(vec a, vec b) { return (a[0] < b[0]) + 2U * (a[1] < b[1]); }
VEC_INLINE double vec_least(vec v) { return v[1] < v[0] ? v[1] : v[0]; }
VEC_INLINE double vec_greatest(vec v) { return v[1] > v[0] ? v[1] : v[0]; }
#endif

#endif
