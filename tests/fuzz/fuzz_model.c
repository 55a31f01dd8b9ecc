/* Whatever decodes as a model must encode, and decode again to the same file. Seeds waive their
 * checksum, so that changes to them reach the content's checks. */
#include <hamls/model.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_round_trip(hamls_context *ctx, const hamls_model *model) {
    void *first = NULL, *second = NULL;
    size_t first_size = 0, second_size = 0;
    hamls_model *copy = NULL;
    if (hamls_model_encode(ctx, model, &first, &first_size) != HAMLS_OK ||
        hamls_model_decode(ctx, first, first_size, &copy) != HAMLS_OK ||
        hamls_model_encode(ctx, copy, &second, &second_size) != HAMLS_OK ||
        first_size != second_size || memcmp(first, second, first_size) != 0)
        abort();
    hamls_model_destroy(copy);
    hamls_bytes_destroy(first);
    hamls_bytes_destroy(second);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    hamls_context *ctx = hamls_context_create();
    hamls_model *model = NULL;
    const hamls_status status = hamls_model_decode(ctx, data, size, &model);
    if (status == HAMLS_OK)
        check_round_trip(ctx, model);
    else if (status != HAMLS_ERROR_DATA || model || !*hamls_context_message(ctx))
        abort();
    hamls_model_destroy(model);
    hamls_context_destroy(ctx);
    return 0;
}
