/* Numbers as text, the same in every locale. */
#ifndef HAMLS_BASE_NUMBER_H
#define HAMLS_BASE_NUMBER_H

#include <stddef.h>

enum { HAMLS_NUMBER_SIZE = 32 };

/* As strtod in the C locale. */
double hamls_parse_number(const char *text, char **end);

/* Short digits that read back exactly. Returns their length. */
size_t hamls_format_number(double number, char text[HAMLS_NUMBER_SIZE]);

#endif
