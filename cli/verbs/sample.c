#include "base/limits.h"
#include "base/memory.h"
#include "output.h"

typedef struct {
    hamls_space *space;
    hamls_model *truth;
    double *positions, *values;
} sampling;

static hamls_status draw(cli_session *session, sampling *job) {
    hamls_context *ctx = session->ctx;
    const char *output = cli_value(session, "output"), *truth = cli_value(session, "truth"),
               *given = NULL;
    long count = 0, seed = 1;
    HAMLS_TRY(cli_required(session, "count", &given));
    HAMLS_TRY(cli_integer(session, "count", 1, HAMLS_MAX_SITES, &count));
    HAMLS_TRY(cli_integer(session, "seed", 0, (1L << 53) - 1, &seed));
    HAMLS_TRY(hamls_space_create(ctx, session->options, &job->space));
    HAMLS_TRY(cli_check_distinct_outputs(session, output ? output : "-", truth));
    HAMLS_TRY(cli_check_output(session, output));
    HAMLS_TRY(cli_check_binary_output(session, truth));
    const size_t row_size = hamls_space_columns(job->space) * sizeof(double);
    HAMLS_TRY(
        hamls_check_memory(ctx, (double)count * (double)(row_size + sizeof(double)), "the sample"));
    job->positions = hamls_alloc(ctx, (size_t)count, row_size);
    if (job->positions) job->values = hamls_alloc(ctx, (size_t)count, sizeof(double));
    if (!job->values) return HAMLS_ERROR_MEMORY;
    HAMLS_TRY(hamls_sample(ctx, session->options, (uint64_t)seed, (size_t)count, job->positions,
                           job->values, &job->truth));
    if (truth) HAMLS_TRY(cli_save_model(session, job->truth, truth));
    return cli_write_samples(session, output, job->space, (size_t)count, job->positions, "value",
                             job->values);
}

static hamls_status run(cli_session *session) {
    sampling job = {0};
    const hamls_status status = draw(session, &job);
    hamls_space_destroy(job.space);
    hamls_model_destroy(job.truth);
    free(job.positions);
    free(job.values);
    return status;
}

static const cli_option options[] = {
    {.name = "count", .letter = 'n', .value = "N", .help = "the number of rows"},
    {.name = "seed", .value = "S", .help = "a whole number that chooses the positions. Default: 1"},
    {.name = "output", .letter = 'o', .value = "FILE", .help = "default: standard output"},
    {.name = "truth", .value = "MODEL", .help = "also write the function, as a model"},
    {.name = "bandwidth",
     .letter = 'L',
     .value = "N",
     .help = "the function's bandwidth. Default: one that suits the domain"},
    {0}};

const cli_verb cli_verb_sample = {
    .name = "sample",
    .summary = "draw badly distributed test data with a known answer",
    .usage = "-n N",
    .description = "Writes CSV of a test function's values at random positions that cluster in "
                   "some places and leave holes in others. A seed always gives the same rows.",
    .examples = "hamls sample -n 10000 -o data.csv --truth truth.nc\n"
                "hamls sample --domain so3 -n 100000 --seed 7 -o orientations.csv",
    .groups = {{"Options", options}, {"Domain", cli_domain_options}},
    .run = run};
