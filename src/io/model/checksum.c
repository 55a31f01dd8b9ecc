/* The CRC-32 of zlib and PNG, eight bytes at a time. */
#include <inttypes.h>
#include <stdio.h>

#include "io/model/format.h"

enum { SLICES = 8 };

/* of[k][b] is the remainder of the byte b followed by k zero bytes. */
typedef struct {
    uint32_t of[SLICES][256];
} remainders;

static void tabulate(remainders *table) {
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t rest = byte;
        for (int bit = 0; bit < 8; bit++) rest = rest >> 1 ^ (rest & 1 ? 0xEDB88320U : 0);
        table->of[0][byte] = rest;
    }
    for (int k = 1; k < SLICES; k++)
        for (int byte = 0; byte < 256; byte++) {
            const uint32_t rest = table->of[k - 1][byte];
            table->of[k][byte] = rest >> 8 ^ table->of[0][rest & 255];
        }
}

static uint32_t extend(const remainders *table, uint32_t crc, const unsigned char *b, size_t size) {
    for (; size >= SLICES; b += SLICES, size -= SLICES)
        crc = table->of[3][b[4]] ^ table->of[2][b[5]] ^ table->of[1][b[6]] ^ table->of[0][b[7]] ^
              table->of[7][(crc ^ b[0]) & 255] ^ table->of[6][(crc >> 8 ^ b[1]) & 255] ^
              table->of[5][(crc >> 16 ^ b[2]) & 255] ^ table->of[4][crc >> 24 ^ b[3]];
    for (; size > 0; b++, size--) crc = crc >> 8 ^ table->of[0][(crc ^ *b) & 255];
    return crc;
}

void hamls_model_checksum(const unsigned char *bytes, size_t size, size_t skip,
                          char digits[HAMLS_CHECKSUM_DIGITS + 1]) {
    remainders table;
    tabulate(&table);
    const size_t resume = skip + HAMLS_CHECKSUM_DIGITS;
    const uint32_t crc =
        extend(&table, extend(&table, UINT32_MAX, bytes, skip), bytes + resume, size - resume);
    snprintf(digits, HAMLS_CHECKSUM_DIGITS + 1, "%08" PRIx32, ~crc);
}
