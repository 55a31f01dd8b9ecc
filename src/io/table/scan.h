/* Decimal numbers in text, correctly rounded, in any locale. */
#ifndef HAMLS_IO_TABLE_SCAN_H
#define HAMLS_IO_TABLE_SCAN_H

/* Reads the number that starts `text`, such as -12, .5, 1e-3, or Fortran's 1.5D+03 and 1.5-103.
 * `point` is '.' or ','. Returns its end, or NULL if there is none: blanks, "nan" and "inf" are
 * not numbers. One that is too large gives an infinity. */
const char *hamls_scan_number(const char *text, char point, double *number);

/* The same, and quicker for long numbers. The text's NUL is at `text_end` or beyond. */
const char *hamls_scan_number_in(const char *text, const char *text_end, char point,
                                 double *number);

#endif
