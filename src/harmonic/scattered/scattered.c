#include "harmonic/scattered.h"

#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "harmonic/basis.h"

enum { BLOCK_ENTRIES = 1 << 16 };

struct hamls_scattered {
    hamls_domain domain;
    int bandwidth;
    size_t size, count, block;
    const double *points;
};

typedef struct {
    const hamls_scattered *scattered;
    size_t fields;
    const double *coefficients;
    double *values;
} forward_job;

static hamls_scattered describe(const hamls_domain *domain, int bandwidth, size_t count,
                                const double *points) {
    const size_t size = hamls_basis_size(domain, bandwidth);
    return (hamls_scattered){*domain, bandwidth, size, count, 1 + BLOCK_ENTRIES / size, points};
}

static hamls_status block_matrix(hamls_context *ctx, const hamls_scattered *s, size_t first,
                                 size_t *rows, double **matrix) {
    *rows = s->count - first < s->block ? s->count - first : s->block;
    *matrix = hamls_alloc(ctx, hamls_product(*rows, s->size), sizeof(double));
    if (!*matrix) return HAMLS_ERROR_MEMORY;
    return hamls_basis_matrix(ctx, &s->domain, s->bandwidth, *rows,
                              s->points + first * s->domain.ambient, *matrix);
}

static hamls_status forward_block(hamls_context *ctx, void *shared, size_t task) {
    const forward_job *job = shared;
    const hamls_scattered *s = job->scattered;
    size_t rows;
    double *matrix;
    const hamls_status status = block_matrix(ctx, s, task * s->block, &rows, &matrix);
    for (size_t i = 0; status == HAMLS_OK && i < rows; i++)
        for (size_t f = 0; f < job->fields; f++) {
            double sum = 0;
            for (size_t k = s->size; k-- > 0;)
                sum += matrix[i * s->size + k] * job->coefficients[f * s->size + k];
            job->values[(task * s->block + i) * job->fields + f] = sum;
        }
    free(matrix);
    return status;
}

static hamls_status forward(hamls_context *ctx, const hamls_scattered *s, size_t fields,
                            const double *coefficients, double *values) {
    forward_job job = {s, fields, coefficients, values};
    return hamls_parallel_for(ctx, (s->count + s->block - 1) / s->block, forward_block, &job);
}

hamls_status hamls_scattered_create(hamls_context *ctx, const hamls_domain *domain, int bandwidth,
                                    size_t count, const double *points, double accuracy,
                                    hamls_scattered **scattered) {
    (void)accuracy;
    *scattered = hamls_alloc(ctx, 1, sizeof **scattered);
    if (!*scattered) return HAMLS_ERROR_MEMORY;
    **scattered = describe(domain, bandwidth, count, points);
    return HAMLS_OK;
}

void hamls_scattered_destroy(hamls_scattered *scattered) { free(scattered); }

hamls_status hamls_scattered_forward(hamls_context *ctx, hamls_scattered *scattered,
                                     const double *coefficients, double *values) {
    return forward(ctx, scattered, 1, coefficients, values);
}

hamls_status hamls_scattered_adjoint(hamls_context *ctx, hamls_scattered *scattered,
                                     const double *values, double *coefficients) {
    const size_t size = scattered->size;
    hamls_status status = HAMLS_OK;
    memset(coefficients, 0, size * sizeof(double));
    for (size_t first = 0; status == HAMLS_OK && first < scattered->count;
         first += scattered->block) {
        size_t rows;
        double *matrix;
        status = block_matrix(ctx, scattered, first, &rows, &matrix);
        for (size_t i = 0; status == HAMLS_OK && i < rows; i++)
            for (size_t k = 0; k < size; k++)
                coefficients[k] += matrix[i * size + k] * values[first + i];
        free(matrix);
    }
    return status;
}

hamls_status hamls_scattered_evaluate(hamls_context *ctx, const hamls_domain *domain, int bandwidth,
                                      size_t fields, const double *coefficients, size_t count,
                                      const double *points, double accuracy, double *values) {
    (void)accuracy;
    const hamls_scattered s = describe(domain, bandwidth, count, points);
    return forward(ctx, &s, fields, coefficients, values);
}
