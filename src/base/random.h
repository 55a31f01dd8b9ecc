/* A small seeded generator (SplitMix64) with the same stream on every machine. */
#ifndef HAMLS_BASE_RANDOM_H
#define HAMLS_BASE_RANDOM_H

#include <math.h>
#include <stdint.h>

#include "base/limits.h"

typedef struct {
    uint64_t state;
} hamls_random;

static inline uint64_t hamls_random_bits(hamls_random *random) {
    uint64_t z = random->state += 0x9E3779B97F4A7C15U;
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9U;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBU;
    return z ^ (z >> 31);
}

/* In [0, 1). */
static inline double hamls_random_uniform(hamls_random *random) {
    return (double)(hamls_random_bits(random) >> 11) * 0x1p-53;
}

static inline double hamls_random_normal(hamls_random *random) {
    const double length = sqrt(-2 * log(1 - hamls_random_uniform(random)));
    return length * cos(2 * HAMLS_PI * hamls_random_uniform(random));
}

#endif
