#include "harmonic/transform/tasks.h"

#include "base/memory.h"
#include "base/parallel.h"

typedef struct {
    size_t scratch_doubles;
    hamls_scratch_task_fn run;
    const void *shared;
    double **blocks; /* per thread, once it has had a task */
} scratch_job;

static hamls_status run_task(hamls_context *worker, void *shared, size_t task) {
    const scratch_job *job = shared;
    double **block = &job->blocks[worker->worker];
    if (!*block) *block = hamls_alloc(worker, job->scratch_doubles, sizeof **block);
    if (!*block) return HAMLS_ERROR_MEMORY;
    job->run(job->shared, task, *block);
    return HAMLS_OK;
}

hamls_status hamls_run_with_scratch(hamls_context *ctx, size_t count, size_t scratch_doubles,
                                    hamls_scratch_task_fn run, const void *shared) {
    const size_t threads = (size_t)ctx->threads;
    scratch_job job = {scratch_doubles, run, shared,
                       hamls_alloc_zero(ctx, threads, sizeof(double *))};
    if (!job.blocks) return HAMLS_ERROR_MEMORY;
    const hamls_status status = hamls_parallel_for(ctx, count, run_task, &job);
    for (size_t thread = 0; thread < threads; thread++) free(job.blocks[thread]);
    free(job.blocks);
    return status;
}
