/* The inside of a grid. */
#ifndef HAMLS_MODEL_GRID_H
#define HAMLS_MODEL_GRID_H

#include <hamls/grid.h>

#include "model/model.h"

typedef struct {
    const char *name, *units;
    bool periodic;
    double turn;        /* 2 pi in the axis's units */
    double edges[2];    /* low and high */
    int lattice_axis;   /* its place in harmonic/lattice.h */
    double sign, shift; /* the lattice's angle is sign * coordinate + shift, in the axis's units */
    size_t count;
    double *centres;
} hamls_grid_line;

struct hamls_grid {
    const hamls_model *model;
    size_t rank, size;
    hamls_grid_line axes[HAMLS_MAX_DIMENSION];
};

#endif
