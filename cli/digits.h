/* Numbers as text, quickly: printf would take longer to write results than it took to get them. */
#ifndef HAMLS_CLI_DIGITS_H
#define HAMLS_CLI_DIGITS_H

#include "base/number.h"

/* As hamls_format_number: short digits that read back exactly. Returns their length. */
size_t cli_format_number(double number, char text[HAMLS_NUMBER_SIZE]);

#endif
