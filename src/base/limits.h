/* Stated limits, well above real use. docs/limits.md lists them for users. */
#ifndef HAMLS_BASE_LIMITS_H
#define HAMLS_BASE_LIMITS_H

enum {
    HAMLS_MAX_DIMENSION = 8,
    HAMLS_MAX_AMBIENT = HAMLS_MAX_DIMENSION + 1,
    HAMLS_MAX_COLUMNS = 9, /* of one position: S^8, or a rotation matrix */
    HAMLS_MAX_DEGREE = 8,
    HAMLS_MAX_MONOMIALS = 500,
    HAMLS_MAX_BANDWIDTH = 1000000,
    HAMLS_MAX_THREADS = 1024,
    HAMLS_MAX_SITES = 2000000000
};

#define HAMLS_PI 3.14159265358979323846
#define HAMLS_DEGREES_PER_RADIAN (180.0 / HAMLS_PI)

#endif
