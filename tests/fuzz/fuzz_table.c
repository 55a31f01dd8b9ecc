/* Text tables, with their encodings and gzip. The first line holds a letter whose bits choose the
 * request, and then perhaps the list of --values. */
#include "table_reading.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const domains[] = {"s2", "so3", "t1", "t2"};
    char first[64] = "";
    const uint8_t *end =
        size ? memchr(data, '\n', size < sizeof first ? size : sizeof first) : NULL;
    if (!end) return 0;
    memcpy(first, data, (size_t)(end - data));
    size -= (size_t)(++end - data);
    /* netCDF-C has fuzzers of its own. */
    if (memmem(end, size, "CDF", 3) || memmem(end, size, "HDF", 3)) return 0;
    const unsigned bits = (unsigned char)first[0];
    const bool points = bits & 4;
    const char *list = first[1] ? first + 1 : NULL;
    const hamls_table_request request = {.purpose = points ? HAMLS_TABLE_POINTS : HAMLS_TABLE_DATA,
                                         .values = points ? NULL : list,
                                         .position = points ? list : NULL,
                                         .skip_invalid = bits & 8,
                                         .missing = bits & 16 ? "-99.9,M" : NULL,
                                         .sigma = bits & 32 && !points ? "4" : NULL,
                                         .decimal = bits & 128 ? ',' : '\0'};
    read_table(end, size, domains[bits & 3], &request);
    return 0;
}
