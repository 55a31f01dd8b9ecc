#include "base/matrix.h"

#include "base/vector.h"

enum { TILE_ROWS = 4, TILE_COLUMNS = VEC_REGISTERS / 8 };

VEC_INLINE void add_tile(int rows, int columns, const double *a, size_t a_stride, const double *b,
                         size_t b_stride, size_t length, double scale, double *out,
                         size_t out_stride) {
    vec sums[TILE_ROWS * TILE_COLUMNS];
    VEC_UNROLL
    for (int n = 0; n < rows * columns; n++) sums[n] = (vec){0};
    const size_t whole = length - length % VEC_LANES;
    for (size_t k = 0; k < whole; k += VEC_LANES) {
        VEC_UNROLL
        for (int n = 0; n < rows * columns; n++)
            sums[n] +=
                vec_load(a + n / columns * a_stride + k) * vec_load(b + n % columns * b_stride + k);
    }
    double dots[TILE_ROWS * TILE_COLUMNS];
    VEC_UNROLL
    for (int n = 0; n < rows * columns; n++) dots[n] = vec_sum(sums[n]);
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < columns; j++) {
            double dot = dots[i * columns + j];
            for (size_t k = whole; k < length; k++)
                dot += a[i * a_stride + k] * b[j * b_stride + k];
            out[i * out_stride + j] += scale * dot;
        }
}

VEC_INLINE void add_band(int rows, const double *a, size_t a_stride, hamls_rows b, size_t length,
                         double scale, double *out, size_t out_stride) {
    size_t j = 0;
    for (; j + TILE_COLUMNS <= b.count; j += TILE_COLUMNS)
        add_tile(rows, TILE_COLUMNS, a, a_stride, b.first + j * b.stride, b.stride, length, scale,
                 out + j, out_stride);
    for (; j < b.count; j++)
        add_tile(rows, 1, a, a_stride, b.first + j * b.stride, b.stride, length, scale, out + j,
                 out_stride);
}

static void add_dots(hamls_rows a, hamls_rows b, size_t length, double scale, double *out,
                     size_t out_stride) {
    size_t i = 0;
    for (; i + TILE_ROWS <= a.count; i += TILE_ROWS)
        add_band(TILE_ROWS, a.first + i * a.stride, a.stride, b, length, scale,
                 out + i * out_stride, out_stride);
    for (; i < a.count; i++)
        add_band(1, a.first + i * a.stride, a.stride, b, length, scale, out + i * out_stride,
                 out_stride);
}

VEC_INLINE void add_few_rows(int rows, const double *a, size_t stride, const double *factors,
                             size_t length, double *out) {
    size_t k = 0;
    for (; k + VEC_LANES <= length; k += VEC_LANES) {
        vec sum = vec_load(out + k);
        VEC_UNROLL
        for (int i = 0; i < rows; i++) sum += factors[i] * vec_load(a + i * stride + k);
        vec_store(out + k, sum);
    }
    for (; k < length; k++)
        for (int i = 0; i < rows; i++) out[k] += factors[i] * a[i * stride + k];
}

static void add_rows(hamls_rows a, const double *factors, size_t length, double *out) {
    size_t i = 0;
    for (; i + TILE_ROWS <= a.count; i += TILE_ROWS)
        add_few_rows(TILE_ROWS, a.first + i * a.stride, a.stride, factors + i, length, out);
    for (; i < a.count; i++)
        add_few_rows(1, a.first + i * a.stride, a.stride, factors + i, length, out);
}

const hamls_matrix_kernel HAMLS_KERNEL(matrix) = {add_dots, add_rows};
