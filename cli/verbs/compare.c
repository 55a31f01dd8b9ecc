#include "base/memory.h"
#include "load.h"
#include "output.h"
#include "terminal.h"

typedef struct {
    hamls_model *model, *reference;
    double *errors;
} comparison;

static void print_json(const hamls_model *model, const double *errors) {
    const size_t fields = hamls_model_field_count(model);
    cli_json json = {.stream = stdout};
    cli_json_open(&json, NULL, '{');
    cli_json_open(&json, "fields", '[');
    for (size_t i = 0; i < fields; i++)
        cli_json_text(&json, NULL, hamls_model_field_name(model, i));
    cli_json_close(&json, ']');
    if (fields == 1)
        cli_json_number(&json, "relative_error", *errors);
    else
        cli_json_numbers(&json, "relative_error", errors, fields);
    cli_json_close(&json, '}');
}

static hamls_status compare(cli_session *session, comparison *job) {
    HAMLS_TRY(cli_load_model(session, session->operands[0], &job->model));
    HAMLS_TRY(cli_load_model(session, session->operands[1], &job->reference));
    const size_t fields = hamls_model_field_count(job->model);
    job->errors = hamls_alloc(session->ctx, fields, sizeof *job->errors);
    if (!job->errors) return HAMLS_ERROR_MEMORY;
    const hamls_status status =
        hamls_model_compare(session->ctx, job->model, job->reference, job->errors);
    /* Files that don't match are bad data, not bad usage. */
    if (status != HAMLS_OK) return status == HAMLS_ERROR_ARGUMENT ? HAMLS_ERROR_DATA : status;
    cli_erase_progress();
    if (cli_flag(session, "json")) print_json(job->model, job->errors);
    for (size_t i = 0; i < fields && !cli_flag(session, "json"); i++) {
        printf("%.6g%s", job->errors[i], fields > 1 ? "\t" : "");
        if (fields > 1) cli_put_printable(stdout, hamls_model_field_name(job->model, i));
        putchar('\n');
    }
    return HAMLS_OK;
}

static hamls_status run(cli_session *session) {
    comparison job = {0};
    const hamls_status status = compare(session, &job);
    hamls_model_destroy(job.model);
    hamls_model_destroy(job.reference);
    free(job.errors);
    return status;
}

static const cli_option options[] = {{.name = "json", .help = "print JSON, with all digits"}, {0}};

const cli_verb cli_verb_compare = {
    .name = "compare",
    .summary = "print a model's relative L2 error against another",
    .operands = {"MODEL", "REFERENCE"},
    .description = "Prints the L2 norm of MODEL minus REFERENCE over that of REFERENCE, from the "
                   "coefficients. The bandwidths may differ. With several fields, each has a line: "
                   "the error, a tab and its name.",
    .examples = "hamls compare model.nc truth.nc",
    .groups = {{"Options", options}},
    .run = run};
