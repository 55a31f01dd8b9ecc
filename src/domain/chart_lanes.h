/* Distances and local coordinates for one centre per vector lane. Only kernels include this. */
#ifndef HAMLS_DOMAIN_CHART_LANES_H
#define HAMLS_DOMAIN_CHART_LANES_H

#include "base/vector.h"
#include "domain/domain.h"

/* A squared chord a little beyond each radius, or beyond all chords if it spans the domain. */
vec HAMLS_KERNEL(chart_reach)(const hamls_domain *domain, vec radius);

/* Turns squared chords into distances. Those beyond a lane's reach only stay beyond it. */
void HAMLS_KERNEL(chart_distances)(const hamls_domain *domain, vec reach, size_t count, vec *list);

typedef struct {
    const vec *centre; /* ambient coordinates */
    vec scale;         /* multiplies the coordinates */
    const double *points;
    const uint32_t *indices; /* of the `count` points to chart */
    size_t count;
    vec *coordinates; /* axis k of point j is at k * stride + j */
    size_t stride;
    vec *heights; /* their sizes; may be NULL */
    const vec *weights;
    vec *sums; /* of each coordinate times the weights */
} hamls_chart_job;

/* As hamls_chart_coordinates, in a frame of its own choice. */
void HAMLS_KERNEL(chart_points)(const hamls_domain *domain, const hamls_chart_job *job);

#endif
