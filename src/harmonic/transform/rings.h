/* The angles of a polar axis, arranged for the lanes of vectors. */
#ifndef HAMLS_HARMONIC_TRANSFORM_RINGS_H
#define HAMLS_HARMONIC_TRANSFORM_RINGS_H

#include <stdint.h>

#include "base/context.h"

#define HAMLS_NO_ROW SIZE_MAX

/* A slot has an angle in [0, pi / 2], and the slots ascend. On a sphere it is the distance from the
 * nearer pole, and the slot serves a ring and its mirror image. On SO(3) it is half of beta.
 * The last slot is repeated, without rows or weight, to fill whole vectors. */
typedef struct {
    size_t rows, slots;
    double *sine, *cosine, *log2_sine, *log2_cosine, *weight;
    size_t *north, *south; /* rows; SO(3) has none in the south */
} hamls_rings;

/* Mirror images must have equal weights. Without `weights`, all are 1. */
hamls_status hamls_rings_init(hamls_context *ctx, bool on_sphere, size_t rows, const double *angles,
                              const double *weights, hamls_rings *rings);
void hamls_rings_release(hamls_rings *rings);

#endif
