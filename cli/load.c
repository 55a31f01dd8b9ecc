#include "load.h"

#include <stdlib.h>
#include <string.h>

hamls_status cli_open_input(cli_session *session, const char *path, hamls_input **input) {
    *input = NULL;
    if (strcmp(path, "-") == 0) {
        if (session->used_standard_input)
            return HAMLS_FAIL(session->ctx, HAMLS_ERROR_ARGUMENT,
                              "only one file can come from standard input");
        session->used_standard_input = true;
    }
    return hamls_input_open(session->ctx, path, input);
}

hamls_status cli_read_model(cli_session *session, hamls_input *input, hamls_model **model) {
    hamls_context *ctx = session->ctx;
    *model = NULL;
    if (hamls_input_plain_file(input))
        return hamls_model_load(ctx, hamls_input_plain_file(input), model);
    void *bytes = NULL;
    size_t size = 0;
    HAMLS_TRY(hamls_input_read_all(ctx, input, &bytes, &size));
    const hamls_status status = hamls_model_decode(ctx, bytes, size, model);
    if (status != HAMLS_OK) hamls_prefix_message(ctx, "%s: ", hamls_input_name(input));
    free(bytes);
    return status;
}

hamls_status cli_load_model(cli_session *session, const char *path, hamls_model **model) {
    *model = NULL;
    hamls_input *input = NULL;
    HAMLS_TRY(cli_open_input(session, path, &input));
    const hamls_status status = cli_read_model(session, input, model);
    hamls_input_close(input);
    return status;
}
