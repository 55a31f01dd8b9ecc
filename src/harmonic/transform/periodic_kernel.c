/* The work around the FFTs of a periodic axis. Whole vectors go first, and then single numbers in
 * the first lane, through the same code. */
#include "harmonic/transform/periodic.h"
#include "harmonic/transform/shuffle.h"

VEC_INLINE vec load(bool whole, const double *from) {
    return whole ? vec_load(from) : vec_splat(*from);
}

VEC_INLINE void store(bool whole, double *to, vec v) {
    if (whole)
        vec_store(to, v);
    else
        *to = v[0];
}

VEC_INLINE vec_pair load_pairs(bool whole, const double *from) {
    return whole ? vec_load_pairs(from) : (vec_pair){vec_splat(from[0]), vec_splat(from[1])};
}

VEC_INLINE void store_pairs(bool whole, double *to, vec_pair z) {
    if (whole) {
        vec_store_pairs(to, z);
    } else {
        to[0] = z.re[0];
        to[1] = z.im[0];
    }
}

VEC_INLINE vec_pair reversed(bool whole, vec_pair z) {
    return whole ? (vec_pair){vec_reverse(z.re), vec_reverse(z.im)} : z;
}

VEC_INLINE vec_pair times(vec_pair z, hamls_factors factors, size_t at) {
    const vec re = vec_load(factors.re + at), im = vec_load(factors.im + at);
    return (vec_pair){z.re * re - z.im * im, z.re * im + z.im * re};
}

VEC_INLINE void pack_at(bool whole, hamls_factors chirp, const double *const values[2], size_t j,
                        double *cells) {
    const vec_pair z = {load(whole, values[0] + j), load(whole, values[1] + j)};
    store_pairs(whole, cells + 2 * j, chirp.re ? times(z, chirp, j) : z);
}

static void pack(const hamls_periodic *axis, const double *const values[2], double *cells) {
    const double *const lines[2] = {values[0], values[1]};
    const hamls_factors chirp = axis->chirp;
    const size_t count = axis->count;
    size_t j = 0;
    for (; j + VEC_LANES <= count; j += VEC_LANES) pack_at(true, chirp, lines, j, cells);
    for (; j < count; j++) pack_at(false, chirp, lines, j, cells);
    memset(cells + 2 * count, 0, 2 * (axis->length - count) * sizeof *cells);
}

VEC_INLINE void unpack_at(bool whole, hamls_factors chirp, const double *cells, size_t j,
                          double *const values[2]) {
    vec_pair z = load_pairs(whole, cells + 2 * j);
    if (chirp.re) z = times(z, chirp, j);
    store(whole, values[1] + j, z.im);
    store(whole, values[0] + j, z.re);
}

static void unpack(const hamls_periodic *axis, const double *cells, double *const values[2]) {
    double *const lines[2] = {values[0], values[1]};
    const hamls_factors chirp = axis->chirp;
    const size_t count = axis->count;
    size_t j = 0;
    for (; j + VEC_LANES <= count; j += VEC_LANES) unpack_at(true, chirp, cells, j, lines);
    for (; j < count; j++) unpack_at(false, chirp, cells, j, lines);
}

/* A convolution's length is whole vectors. */
static void filter(const hamls_periodic *axis, double *cells) {
    const hamls_factors factors = axis->filter;
    for (size_t j = 0, length = axis->length; j < length; j += VEC_LANES)
        vec_store_pairs(cells + 2 * j, times(vec_load_pairs(cells + 2 * j), factors, j));
}

/* The frequencies from k on, and the first of the cells that hold them and their negatives. */
typedef struct {
    size_t k, positive, negative;
} place;

VEC_INLINE place whole_place(size_t length, size_t k) {
    return (place){k, k, length - k - (VEC_LANES - 1)};
}

VEC_INLINE place single_place(size_t length, size_t k) {
    const size_t cell = k < length ? k : k % length;
    return (place){k, cell, cell ? length - cell : 0};
}

/* The frequencies below this have cells of their own; higher ones alias. */
static size_t unaliased_end(const hamls_periodic *axis) {
    const size_t half = (axis->length + 1) / 2;
    return axis->bandwidth < half ? axis->bandwidth + 1 : half;
}

VEC_INLINE void read_at(bool whole, const hamls_periodic *axis, const double *cells, place at,
                        double *const modes[2]) {
    const vec_pair u = times(load_pairs(whole, cells + 2 * at.positive), axis->positive, at.k - 1);
    const vec_pair v = times(reversed(whole, load_pairs(whole, cells + 2 * at.negative)),
                             axis->negative, at.k - 1);
    store_pairs(whole, modes[1] + 2 * at.k - 1, (vec_pair){u.im + v.im, u.re - v.re});
    store_pairs(whole, modes[0] + 2 * at.k - 1, (vec_pair){u.re + v.re, v.im - u.im});
}

static void read_modes(const hamls_periodic *shared, const double *cells, double *const modes[2]) {
    const hamls_periodic axis = *shared; /* a copy that no store can touch */
    double *const lines[2] = {modes[0], modes[1]};
    lines[1][0] = axis.weight * cells[1];
    lines[0][0] = axis.weight * cells[0];
    size_t k = 1;
    for (const size_t end = unaliased_end(&axis); k + VEC_LANES <= end; k += VEC_LANES)
        read_at(true, &axis, cells, whole_place(axis.length, k), lines);
    for (; k <= axis.bandwidth; k++)
        read_at(false, &axis, cells, single_place(axis.length, k), lines);
}

/* Whole vectors are the first to reach their cells. */
VEC_INLINE void deposit(bool whole, double *cells, vec_pair z) {
    if (whole) {
        vec_store_pairs(cells, z);
    } else {
        cells[0] += z.re[0];
        cells[1] += z.im[0];
    }
}

VEC_INLINE void place_at(bool whole, const hamls_periodic *axis, const double *const modes[2],
                         place at, double *cells) {
    const vec_pair f = load_pairs(whole, modes[0] + 2 * at.k - 1);
    const vec_pair g = load_pairs(whole, modes[1] + 2 * at.k - 1);
    const vec_pair u = times((vec_pair){f.re - g.im, g.re + f.im}, axis->positive, at.k - 1);
    const vec_pair v = times((vec_pair){f.re + g.im, g.re - f.im}, axis->negative, at.k - 1);
    deposit(whole, cells + 2 * at.positive, u);
    deposit(whole, cells + 2 * at.negative, reversed(whole, v));
}

static void place_modes(const hamls_periodic *shared, const double *const modes[2], double *cells) {
    const hamls_periodic axis = *shared;
    const double *const lines[2] = {modes[0], modes[1]};
    cells[0] = axis.weight * lines[0][0];
    cells[1] = axis.weight * lines[1][0];
    size_t k = 1;
    for (const size_t end = unaliased_end(&axis); k + VEC_LANES <= end; k += VEC_LANES)
        place_at(true, &axis, lines, whole_place(axis.length, k), cells);
    memset(cells + 2 * k, 0, 2 * (axis.length - (2 * k - 1)) * sizeof *cells);
    for (; k <= axis.bandwidth; k++)
        place_at(false, &axis, lines, single_place(axis.length, k), cells);
}

const hamls_periodic_kernel HAMLS_KERNEL(periodic) = {pack, unpack, filter, read_modes,
                                                      place_modes};
