/* From bytes that can't be trusted to a header in memory. After a failure, every take gives 0. */
#include <string.h>

#include "base/memory.h"
#include "io/cdf/cdf.h"

typedef struct {
    hamls_cdf *cdf;
    const unsigned char *bytes;
    size_t at, size;
} reader;

static bool is_good(const reader *in) { return in->cdf->status == HAMLS_OK; }

static void expect(reader *in, bool condition) {
    if (is_good(in) && !condition)
        in->cdf->status = HAMLS_FAIL(in->cdf->ctx, HAMLS_ERROR_DATA,
                                     "the netCDF header is damaged near byte %zu", in->at);
}

/* Also passes the padding. */
static const unsigned char *take_bytes(reader *in, size_t size) {
    if (!is_good(in)) return NULL;
    const size_t left = in->size - in->at;
    if (size > left || hamls_cdf_padding(size) > left - size) {
        in->cdf->cut_short = true;
        in->cdf->status = HAMLS_FAIL(in->cdf->ctx, HAMLS_ERROR_DATA,
                                     "the file ends inside its netCDF header: it is truncated or "
                                     "damaged");
        return NULL;
    }
    const unsigned char *start = in->bytes + in->at;
    in->at += size + hamls_cdf_padding(size);
    return start;
}

static size_t take_number(reader *in, size_t width) {
    const unsigned char *bytes = take_bytes(in, width);
    const uint64_t number = bytes ? hamls_cdf_get(bytes, width) : 0;
    return number < SIZE_MAX ? (size_t)number : SIZE_MAX;
}

static size_t take_count(reader *in) { return take_number(in, in->cdf->version == 5 ? 8 : 4); }

static void take_name(reader *in, char name[HAMLS_CDF_NAME_SIZE]) {
    const size_t length = take_count(in);
    expect(in, length > 0 && length < HAMLS_CDF_NAME_SIZE);
    const unsigned char *bytes = take_bytes(in, length);
    memset(name, 0, HAMLS_CDF_NAME_SIZE);
    if (bytes) memcpy(name, bytes, length);
    expect(in, strlen(name) == length);
}

static hamls_cdf_type take_type(reader *in) {
    const size_t type = take_number(in, 4);
    expect(in, hamls_cdf_type_size(type) > 0);
    return is_good(in) ? (hamls_cdf_type)type : HAMLS_CDF_CHAR;
}

static size_t open_list(reader *in, size_t wanted_tag, int items_so_far) {
    const size_t tag = take_number(in, 4), count = take_count(in);
    expect(in, tag == wanted_tag || (tag == 0 && count == 0));
    if (is_good(in) && count > (size_t)(HAMLS_CDF_MAX_ITEMS - items_so_far))
        in->cdf->status = HAMLS_FAIL(in->cdf->ctx, HAMLS_ERROR_DATA,
                                     "the netCDF header lists more than %d items of a kind: it is "
                                     "damaged, or not a model's",
                                     HAMLS_CDF_MAX_ITEMS);
    return is_good(in) ? count : 0;
}

static void take_dimensions(reader *in) {
    for (size_t left = open_list(in, HAMLS_CDF_DIMENSION_TAG, 0); left > 0 && is_good(in); left--) {
        char name[HAMLS_CDF_NAME_SIZE];
        take_name(in, name);
        hamls_cdf_add_dimension(in->cdf, name, take_count(in));
    }
}

static void take_attributes(reader *in) {
    size_t left = open_list(in, HAMLS_CDF_ATTRIBUTE_TAG, in->cdf->attribute_count);
    for (; left > 0; left--) {
        char name[HAMLS_CDF_NAME_SIZE];
        take_name(in, name);
        const hamls_cdf_type type = take_type(in);
        const size_t count = take_count(in), size = hamls_product(count, hamls_cdf_type_size(type));
        const unsigned char *data = take_bytes(in, size);
        if (!data) return;
        hamls_cdf_attribute *attribute = hamls_cdf_add_attribute(in->cdf, name, type, count);
        if (!attribute) return;
        memcpy(attribute->data, data, size);
        attribute->offset = (size_t)(data - in->bytes);
    }
}

static void take_variable(reader *in) {
    hamls_cdf *cdf = in->cdf;
    char name[HAMLS_CDF_NAME_SIZE];
    take_name(in, name);
    const int number = hamls_cdf_add_variable(cdf, name, HAMLS_CDF_CHAR, 0, NULL);
    if (!is_good(in)) return;
    hamls_cdf_variable *variable = &cdf->variables[number];
    variable->rank = take_count(in);
    size_t elements = 1;
    for (size_t i = 0; i < variable->rank; i++) {
        const size_t dimension = take_count(in);
        expect(in, dimension < (size_t)cdf->dimension_count);
        if (!is_good(in)) return;
        if (i < HAMLS_CDF_MAX_RANK) variable->dimensions[i] = (int)dimension;
        elements = hamls_product(elements, cdf->dimensions[dimension].length);
    }
    take_attributes(in);
    variable->type = take_type(in);
    variable->bytes = hamls_product(elements, hamls_cdf_type_size(variable->type));
    take_count(in); /* the size again, but clipped for large variables */
    variable->offset = take_number(in, cdf->version == 1 ? 4 : 8);
    size_t end = 0;
    if (__builtin_add_overflow(variable->offset, variable->bytes, &end)) end = SIZE_MAX;
    if (end > cdf->file_size) cdf->file_size = end;
}

hamls_status hamls_cdf_read_header(hamls_cdf *cdf, const unsigned char *bytes, size_t size) {
    reader in = {cdf, bytes, 0, size};
    const unsigned char *magic = take_bytes(&in, 4);
    if (!magic) return cdf->status;
    cdf->version = magic[3];
    expect(&in, memcmp(magic, "CDF", 3) == 0 && (magic[3] == 1 || magic[3] == 2 || magic[3] == 5));
    take_count(&in); /* records */
    take_dimensions(&in);
    take_attributes(&in);
    for (size_t left = open_list(&in, HAMLS_CDF_VARIABLE_TAG, 0); left > 0 && is_good(&in); left--)
        take_variable(&in);
    cdf->header_size = in.at;
    if (cdf->file_size < in.at) cdf->file_size = in.at;
    return cdf->status;
}
