/* A transform on a product grid, as one step per axis. Lattices and quadratures are made of it. */
#ifndef HAMLS_HARMONIC_TRANSFORM_CHAIN_H
#define HAMLS_HARMONIC_TRANSFORM_CHAIN_H

#include "domain/domain.h"
#include "harmonic/transform/periodic.h"
#include "harmonic/transform/sphere.h"
#include "harmonic/transform/wigner.h"

typedef struct {
    size_t count;
    const double *angles, *weights; /* a polar axis; the weights may be NULL */
    /* A periodic axis has the first `count` of `period` points in a turn. With a fold above 1, it
     * has only the frequencies that are its multiples, and a turn is that much shorter. */
    size_t period;
    int fold;
    double origin, weight;
} hamls_chain_axis;

typedef enum { HAMLS_STEP_PERIODIC, HAMLS_STEP_SPHERE, HAMLS_STEP_WIGNER } hamls_step_kind;

/* Only the members of its kind are set. */
typedef struct {
    hamls_step_kind kind;
    size_t count;
    hamls_periodic periodic;
    hamls_sphere_axis sphere;
    hamls_wigner_axis wigner;
    hamls_rings rings;
} hamls_step;

typedef struct {
    int rank;
    hamls_step steps[HAMLS_MAX_DIMENSION];
    size_t modes[HAMLS_MAX_DIMENSION + 1]; /* of an expansion over the axes from this one on */
} hamls_chain;

/* The sizes alone, which saturate. */
void hamls_chain_modes(const hamls_domain *domain, int bandwidth, const hamls_chain_axis *axes,
                       size_t *modes);

/* A polar axis without angles gets no rings. Release the chain even on failure. */
hamls_status hamls_chain_init(hamls_context *ctx, const hamls_domain *domain, int bandwidth,
                              const hamls_chain_axis *axes, hamls_chain *chain);
void hamls_chain_release(hamls_chain *chain);

/* One step, on these rings if it is polar. Then an analysis adds to its result. */
hamls_status hamls_step_run(hamls_context *ctx, const hamls_step *step, const hamls_rings *rings,
                            const hamls_pass *pass);

/* The steps from `first` to the last as one pass, which overwrites its result. */
hamls_status hamls_chain_run(hamls_context *ctx, const hamls_chain *chain, int first,
                             const hamls_pass *whole);

#endif
