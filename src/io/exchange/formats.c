/* Telling formats apart. */
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "io/exchange/exchange.h"

const char *const hamls_format_names[] = {"model", "shtools", "gfc", "healpix",
                                          "mtex",  "csv",     NULL};
const char *const hamls_normalization_names[] = {"4pi", "schmidt", "ortho", "unnorm", NULL};

static bool ends_with(const char *text, size_t length, const char *end) {
    return length >= strlen(end) && strncasecmp(text + length - strlen(end), end, strlen(end)) == 0;
}

hamls_format hamls_format_of_path(const char *path, bool gzip) {
    static const struct {
        const char *extension;
        hamls_format format;
    } known[] = {{".nc", HAMLS_FORMAT_MODEL},    {".sh", HAMLS_FORMAT_SHTOOLS},
                 {".txt", HAMLS_FORMAT_SHTOOLS}, {".shtools", HAMLS_FORMAT_SHTOOLS},
                 {".gfc", HAMLS_FORMAT_GFC},     {".fits", HAMLS_FORMAT_HEALPIX},
                 {".fit", HAMLS_FORMAT_HEALPIX}, {".mtex", HAMLS_FORMAT_MTEX},
                 {".csv", HAMLS_FORMAT_CSV}};
    size_t length = strlen(path);
    if (gzip && ends_with(path, length, ".gz")) length -= strlen(".gz");
    for (size_t i = 0; i < sizeof known / sizeof *known; i++)
        if (ends_with(path, length, known[i].extension)) return known[i].format;
    return HAMLS_FORMAT_UNKNOWN;
}

static bool starts_with(const hamls_input *input, const char *signature) {
    size_t size = 0;
    const char *head = hamls_input_peek(input, &size);
    return size >= strlen(signature) && memcmp(head, signature, strlen(signature)) == 0;
}

hamls_format hamls_format_of_input(const hamls_input *input) {
    if (starts_with(input, "CDF\1") || starts_with(input, "CDF\2") || starts_with(input, "CDF\5") ||
        starts_with(input, "\x89HDF"))
        return HAMLS_FORMAT_MODEL;
    if (starts_with(input, "SIMPLE  =")) return HAMLS_FORMAT_HEALPIX;
    const hamls_format named = hamls_format_of_path(hamls_input_name(input), true);
    return named == HAMLS_FORMAT_SHTOOLS || named == HAMLS_FORMAT_CSV ? HAMLS_FORMAT_UNKNOWN
                                                                      : named;
}

const char *hamls_exchange_convention(const hamls_exchange *file,
                                      char name[HAMLS_CONVENTION_SIZE]) {
    snprintf(name, HAMLS_CONVENTION_SIZE, "shtools,%s%s",
             file->normalization ? file->normalization : "4pi",
             file->condon_shortley ? ",condon-shortley" : "");
    return name;
}
