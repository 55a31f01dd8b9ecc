#include "harmonic/scattered/covering.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "harmonic/basis.h"
#include "harmonic/fft.h"
#include "harmonic/lattice.h"

/* A turn is the cells once around an axis. Along a polar axis it joins two lines of cells, the
 * second one backwards. The refinement is a real map, so turns go through it in pairs, as the real
 * and imaginary parts of one sequence. */
enum { BATCH_TURNS = 16, TASK_CELLS = 1 << 16 };

/* One of the two sides of a refinement. */
typedef struct {
    size_t cells; /* in a turn */
    size_t pitch; /* doubles from one sequence to the next */
    hamls_fft *to_spectrum, *from_spectrum;
} resolution;

struct hamls_covering {
    hamls_layout layout;
    size_t size, lattice_size;
    size_t lattice_extent[HAMLS_MAX_DIMENSION], lattice_stride[HAMLS_MAX_DIMENSION];
    hamls_lattice *lattice;
    resolution coarse, fine;
    double *filters[2]; /* periodic and polar: a complex factor per frequency from 0 */
};

typedef struct {
    const resolution *resolution;
    double *cells;
    const size_t *stride;
    size_t extent, margin; /* of a line */
} side;

typedef struct {
    const hamls_covering *covering;
    int axis;
    bool polar, adjoint;
    side from, to;
    size_t counts[HAMLS_MAX_DIMENSION]; /* of turns, along the other axes */
    size_t turns, task_turns;
} pass;

typedef struct {
    size_t count;
    double *lines[2][BATCH_TURNS]; /* each turn's own line, and its mirror image */
} line_batch;

/* The index at which a turn around the pass's axis comes back, along an axis inside that one. */
static size_t mirror_index(const pass *p, int axis, size_t index) {
    const hamls_layout *layout = &p->covering->layout;
    const size_t half = layout->coarse / 2;
    if (axis < p->axis) return index;
    return axis < layout->polar_axes ? half - 1 - index : (index + half) % layout->coarse;
}

static void find_lines(const pass *p, size_t first, line_batch *from, line_batch *to) {
    from->count = to->count = p->turns - first < BATCH_TURNS ? p->turns - first : BATCH_TURNS;
    for (size_t b = 0; b < from->count; b++) {
        from->lines[0][b] = from->lines[1][b] = p->from.cells;
        to->lines[0][b] = to->lines[1][b] = p->to.cells;
        size_t rest = first + b;
        for (int axis = p->covering->layout.dimension - 1; axis >= 0; axis--) {
            if (axis == p->axis) continue;
            const size_t index = rest % p->counts[axis];
            const size_t mirrored = p->polar ? mirror_index(p, axis, index) : index;
            rest /= p->counts[axis];
            from->lines[0][b] += index * p->from.stride[axis];
            from->lines[1][b] += mirrored * p->from.stride[axis];
            to->lines[0][b] += index * p->to.stride[axis];
            to->lines[1][b] += mirrored * p->to.stride[axis];
        }
    }
}

/* Copies cells to their lines from the sequences, or adds them the other way. `step` is 1 or -1. */
static void move_stretch(bool to_lines, double *const *lines, size_t count, size_t offset,
                         size_t stride, size_t length, double *sequences, size_t pitch,
                         ptrdiff_t step) {
    /* Lines with a stride share cache lines, so they take turns often. */
    const size_t chunk = stride == 1 ? length : 32;
    for (size_t begin = 0; begin < length; begin += chunk) {
        const size_t cells = length - begin < chunk ? length - begin : chunk;
        for (size_t b = 0; b < count; b += 2) {
            double *restrict real = lines[b] + (offset + begin) * stride;
            double *restrict pair = sequences + b / 2 * pitch + 2 * step * (ptrdiff_t)begin;
            if (b + 1 == count) {
                for (size_t i = 0; i < cells; i++, pair += 2 * step)
                    if (to_lines)
                        real[i * stride] = pair[0];
                    else
                        pair[0] += real[i * stride];
                continue;
            }
            double *restrict imaginary = lines[b + 1] + (offset + begin) * stride;
            if (to_lines) {
                for (size_t i = 0; i < cells; i++, pair += 2 * step) {
                    real[i * stride] = pair[0];
                    imaginary[i * stride] = pair[1];
                }
            } else {
                for (size_t i = 0; i < cells; i++, pair += 2 * step) {
                    pair[0] += real[i * stride];
                    pair[1] += imaginary[i * stride];
                }
            }
        }
    }
}

/* A line's margins wrap around the turn, on a tiny grid more than once. */
static void move_lines(const pass *p, const side *s, const line_batch *batch, bool to_lines,
                       double *sequences) {
    const size_t turn = s->resolution->cells;
    for (int mirrored = 0; mirrored <= (int)p->polar; mirrored++) {
        size_t cell = (turn - s->margin % turn) % turn;
        for (size_t offset = 0; offset < s->extent; offset += turn - cell, cell = 0) {
            const size_t length =
                s->extent - offset < turn - cell ? s->extent - offset : turn - cell;
            move_stretch(to_lines, batch->lines[mirrored], batch->count, offset, s->stride[p->axis],
                         length, sequences + 2 * (mirrored ? turn - 1 - cell : cell),
                         s->resolution->pitch, mirrored ? -1 : 1);
        }
    }
}

/* Writes only the band: the rest of `to` stays zero. */
static void filter_spectrum(const pass *p, const double *restrict from, double *restrict to) {
    const double *filter = p->covering->filters[p->polar];
    const double sign = p->adjoint ? -1 : 1;
    const size_t from_end = 2 * p->from.resolution->cells, to_end = 2 * p->to.resolution->cells;
    to[0] = filter[0] * from[0];
    to[1] = filter[0] * from[1];
    for (size_t k = 2; k <= 2 * (size_t)p->covering->layout.bandwidth; k += 2) {
        const double re = filter[k], im = sign * filter[k + 1];
        to[k] = re * from[k] - im * from[k + 1];
        to[k + 1] = re * from[k + 1] + im * from[k];
        to[to_end - k] = re * from[from_end - k] + im * from[from_end - k + 1];
        to[to_end - k + 1] = re * from[from_end - k + 1] - im * from[from_end - k];
    }
}

static hamls_status run_task(hamls_context *ctx, void *shared, size_t task) {
    const pass *p = shared;
    const resolution *from = p->from.resolution, *to = p->to.resolution;
    const size_t begin = task * p->task_turns;
    const size_t end = p->turns - begin < p->task_turns ? p->turns : begin + p->task_turns;
    const size_t most = ((p->turns < BATCH_TURNS ? p->turns : BATCH_TURNS) + 1) / 2;
    double *input = hamls_alloc(ctx, (most + 1) * (from->pitch + to->pitch), sizeof(double));
    if (!input) return HAMLS_ERROR_MEMORY;
    double *spectrum = input + most * from->pitch, *filtered = spectrum + from->pitch;
    double *output = filtered + to->pitch;
    memset(filtered, 0, to->pitch * sizeof(double));
    for (size_t first = begin; first < end; first += BATCH_TURNS) {
        line_batch sources, targets;
        find_lines(p, first, &sources, &targets);
        const size_t sequences = (sources.count + 1) / 2;
        memset(input, 0, sequences * from->pitch * sizeof(double));
        move_lines(p, &p->from, &sources, false, input);
        for (size_t s = 0; s < sequences; s++) {
            hamls_fft_run(from->to_spectrum, input + s * from->pitch, spectrum);
            filter_spectrum(p, spectrum, filtered);
            hamls_fft_run(to->from_spectrum, filtered, output + s * to->pitch);
        }
        move_lines(p, &p->to, &targets, true, output);
    }
    free(input);
    return HAMLS_OK;
}

/* The axes outside this one are fine already and those inside still coarse, which is what makes
 * mirror images easy to find. All but the first axis are refined in place. */
static hamls_status run_pass(hamls_context *ctx, const hamls_covering *covering, int axis,
                             bool adjoint, double *lattice_values, double *grid) {
    const hamls_layout *layout = &covering->layout;
    const side coarse = {&covering->coarse, axis ? grid : lattice_values,
                         axis ? layout->stride : covering->lattice_stride,
                         covering->lattice_extent[axis], 0};
    const side fine = {&covering->fine, grid, layout->stride, layout->extent[axis], layout->margin};
    pass p = {.covering = covering,
              .axis = axis,
              .polar = axis < layout->polar_axes,
              .adjoint = adjoint,
              .from = adjoint ? fine : coarse,
              .to = adjoint ? coarse : fine,
              .turns = 1,
              .task_turns = BATCH_TURNS * (1 + TASK_CELLS / (BATCH_TURNS * layout->fine))};
    for (int other = 0; other < layout->dimension; other++) {
        if (other == axis) continue;
        p.counts[other] = other < axis ? layout->extent[other] : covering->lattice_extent[other];
        if (p.polar && other == layout->dimension - 1) p.counts[other] /= 2;
        p.turns *= p.counts[other];
    }
    return hamls_parallel_for(ctx, (p.turns + p.task_turns - 1) / p.task_turns, run_task, &p);
}

hamls_status hamls_covering_synthesize(hamls_context *ctx, const hamls_covering *covering,
                                       const double *coefficients, double *workspace,
                                       double *grid) {
    memcpy(grid, coefficients, covering->size * sizeof(double));
    grid[0] = 0;
    HAMLS_TRY(hamls_lattice_synthesize(ctx, covering->lattice, grid, workspace));
    for (int axis = 0; axis < covering->layout.dimension; axis++)
        HAMLS_TRY(run_pass(ctx, covering, axis, false, workspace, grid));
    return HAMLS_OK;
}

hamls_status hamls_covering_adjoint(hamls_context *ctx, const hamls_covering *covering,
                                    double *grid, double *workspace, double *coefficients) {
    for (int axis = covering->layout.dimension - 1; axis >= 0; axis--)
        HAMLS_TRY(run_pass(ctx, covering, axis, true, workspace, grid));
    return hamls_lattice_adjoint(ctx, covering->lattice, workspace, coefficients);
}

static hamls_status init_resolution(hamls_context *ctx, size_t cells, resolution *r) {
    r->cells = cells;
    r->pitch =
        (2 * cells + HAMLS_MAX_LANES - 1) / HAMLS_MAX_LANES * HAMLS_MAX_LANES | HAMLS_MAX_LANES;
    HAMLS_TRY(hamls_fft_create_line(ctx, HAMLS_FFT_FORWARD, cells, 0, &r->to_spectrum));
    return hamls_fft_create_line(ctx, HAMLS_FFT_BACKWARD, cells, 0, &r->from_spectrum);
}

static hamls_status init_filters(hamls_context *ctx, const hamls_window *window,
                                 hamls_covering *covering) {
    const size_t count = (size_t)covering->layout.bandwidth + 1;
    const double coarse = (double)covering->layout.coarse, fine = (double)covering->layout.fine;
    double *periodic = hamls_alloc_zero(ctx, 4 * count, sizeof(double));
    if (!periodic) return HAMLS_ERROR_MEMORY;
    double *polar = periodic + 2 * count;
    for (size_t k = 0; k < count; k++) {
        const double gain = 1 / (coarse * hamls_window_spectrum(window, (double)k / fine));
        const double half_steps = HAMLS_PI * ((double)k / fine - (double)k / coarse);
        periodic[2 * k] = gain;
        polar[2 * k] = gain * cos(half_steps);
        polar[2 * k + 1] = gain * sin(half_steps);
    }
    covering->filters[0] = periodic;
    covering->filters[1] = polar;
    return HAMLS_OK;
}

static hamls_status init_lattice(hamls_context *ctx, const hamls_domain *domain,
                                 hamls_covering *covering) {
    const hamls_layout *layout = &covering->layout;
    const size_t rings = layout->coarse / 2;
    double *angles = hamls_alloc(ctx, rings, sizeof(double));
    if (!angles) return HAMLS_ERROR_MEMORY;
    for (size_t j = 0; j < rings; j++) angles[j] = HAMLS_PI * ((double)j + 0.5) / (double)rings;
    hamls_axis axes[HAMLS_MAX_DIMENSION];
    covering->lattice_size = 1;
    for (int axis = layout->dimension - 1; axis >= 0; axis--) {
        axes[axis] = axis < layout->polar_axes ? (hamls_axis){.count = rings, .angles = angles}
                                               : (hamls_axis){.count = layout->coarse};
        covering->lattice_extent[axis] = axes[axis].count;
        covering->lattice_stride[axis] = covering->lattice_size;
        covering->lattice_size = hamls_product(covering->lattice_size, axes[axis].count);
    }
    const hamls_status status =
        hamls_lattice_create(ctx, domain, layout->bandwidth, axes, &covering->lattice);
    free(angles);
    return status;
}

static hamls_status init(hamls_context *ctx, const hamls_domain *domain, const hamls_window *window,
                         hamls_covering *covering) {
    covering->size = hamls_basis_size(domain, covering->layout.bandwidth);
    HAMLS_TRY(init_lattice(ctx, domain, covering));
    HAMLS_TRY(init_filters(ctx, window, covering));
    HAMLS_TRY(init_resolution(ctx, covering->layout.coarse, &covering->coarse));
    return init_resolution(ctx, covering->layout.fine, &covering->fine);
}

hamls_status hamls_covering_create(hamls_context *ctx, const hamls_domain *domain,
                                   const hamls_layout *layout, const hamls_window *window,
                                   hamls_covering **covering) {
    *covering = hamls_alloc_zero(ctx, 1, sizeof **covering);
    if (!*covering) return HAMLS_ERROR_MEMORY;
    (*covering)->layout = *layout;
    const hamls_status status = init(ctx, domain, window, *covering);
    if (status != HAMLS_OK) {
        hamls_covering_destroy(*covering);
        *covering = NULL;
    }
    return status;
}

void hamls_covering_destroy(hamls_covering *covering) {
    if (!covering) return;
    hamls_lattice_destroy(covering->lattice);
    hamls_fft_destroy(covering->coarse.to_spectrum);
    hamls_fft_destroy(covering->coarse.from_spectrum);
    hamls_fft_destroy(covering->fine.to_spectrum);
    hamls_fft_destroy(covering->fine.from_spectrum);
    free(covering->filters[0]);
    free(covering);
}

size_t hamls_covering_workspace(const hamls_covering *covering) { return covering->lattice_size; }
