#include "harmonic/scattered/layout.h"

#include <float.h>
#include <math.h>

#include "base/isa.h"
#include "base/memory.h"
#include "harmonic/fft.h"
#include "harmonic/lattice.h"
#include "harmonic/scattered/window.h"

/* Rounding of the angles alone exceeds this at all but the lowest bandwidths. */
static const double BEST_ACCURACY = 1e-14;

/* Keeps the two transforms adjoint to about 1e-13, however rough the accuracy asked for. */
static const double MAX_MAGNIFICATION = 4e3;

static const double CACHE_BYTES = 8e6, COMFORTABLE_BYTES = 4e8;

static size_t round_up(size_t count, size_t unit) { return (count + unit - 1) / unit * unit; }

static void arrange(hamls_layout *layout) {
    const size_t width = (size_t)layout->width;
    layout->margin = (width + 1) / 2;
    layout->size = 1;
    for (int axis = layout->dimension - 1; axis >= 0; axis--) {
        const bool last = axis == layout->dimension - 1;
        const size_t cells = axis < layout->polar_axes ? layout->fine / 2 : layout->fine;
        /* Rows are read in whole vectors. */
        layout->extent[axis] = cells + (size_t)hamls_layout_origin(layout, axis) +
                               (last ? round_up(width, HAMLS_MAX_LANES) : width);
        layout->stride[axis] = layout->size;
        /* An odd number of cache lines keeps the rows of a window in different cache sets. */
        const size_t room = last ? round_up(layout->extent[axis], HAMLS_MAX_LANES) | HAMLS_MAX_LANES
                                 : layout->extent[axis] | (axis > 0);
        layout->size = hamls_product(layout->size, room);
    }
}

static bool is_accurate(const hamls_layout *layout, double accuracy) {
    const double band = hamls_layout_band(layout);
    /* Only on the torus can one function have the top frequency along all axes at once. */
    const double axes = layout->polar_axes ? 0.5 * (layout->dimension + 1) : layout->dimension;
    const double magnification = pow(hamls_window_magnification(layout->width, band), axes);
    const double aliasing = sqrt(layout->dimension) * hamls_window_error(layout->width, band);
    return magnification <= MAX_MAGNIFICATION && aliasing + DBL_EPSILON * magnification <= accuracy;
}

static double lattice_points(const hamls_layout *layout) {
    return ldexp(pow((double)layout->coarse, layout->dimension), -layout->polar_axes);
}

double hamls_layout_bytes(const hamls_layout *layout) {
    return sizeof(double) * ((double)layout->size + lattice_points(layout));
}

static double grid_cost(const hamls_layout *layout) {
    const double overhead = 1e4, per_cell = 10, per_lattice_point = 10, per_recurrence_step = 0.03;
    const double steps = layout->polar_axes * (double)layout->bandwidth;
    return overhead + per_cell * (double)layout->size +
           lattice_points(layout) * (per_lattice_point + per_recurrence_step * steps);
}

static double point_cost(const hamls_layout *layout) {
    const double rows = pow(layout->width, layout->dimension - 1);
    const double vectors = rows * ceil((double)layout->width / HAMLS_MAX_LANES);
    const double per_vector = layout->dimension > 2 ? 1.6 : 1;
    const double misses = hamls_layout_bytes(layout) > CACHE_BYTES ? 1.3 : 1;
    return 5 + layout->dimension * (double)layout->width + vectors * per_vector * misses;
}

double hamls_layout_cost(const hamls_layout *layout, size_t count) {
    return grid_cost(layout) + (double)count * point_cost(layout);
}

double hamls_layout_choose(const hamls_domain *domain, int bandwidth, size_t count, double accuracy,
                           hamls_layout *layout) {
    static const double oversamplings[] = {1.15, 1.25, 1.35, 1.45, 1.55, 1.7,
                                           1.85, 2,    2.5,  3,    4,    6};
    const size_t frequencies = 2 * (size_t)bandwidth + 1;
    hamls_layout trial = {.kind = domain->kind,
                          .dimension = domain->dimension,
                          .ambient = domain->ambient,
                          .polar_axes = hamls_lattice_polar_axes(domain),
                          .bandwidth = bandwidth,
                          .coarse = hamls_fft_good_size(frequencies)};
    double best = INFINITY;
    for (size_t i = 0; i < sizeof oversamplings / sizeof *oversamplings; i++) {
        trial.fine = hamls_fft_good_size((size_t)ceil(oversamplings[i] * (double)frequencies));
        trial.width = HAMLS_WINDOW_MIN_WIDTH;
        while (trial.width <= HAMLS_WINDOW_MAX_WIDTH &&
               !is_accurate(&trial, fmax(accuracy, BEST_ACCURACY)))
            trial.width++;
        if (trial.width > HAMLS_WINDOW_MAX_WIDTH) continue;
        arrange(&trial);
        const double cost = hamls_layout_cost(&trial, count) *
                            fmax(1, hamls_layout_bytes(&trial) / COMFORTABLE_BYTES);
        if (cost < best) {
            best = cost;
            *layout = trial;
        }
    }
    return best;
}
