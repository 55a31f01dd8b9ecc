/* Each nonzero frequency or order pairs a cosine and a sine with two exponentials. The functions
 * that differ only in those signs form an orbit, which is converted one axis after the other. */
#include "harmonic/complex_form.h"

#include <math.h>

#include "harmonic/basis.h"

enum { MOST_MEMBERS = 1 << HAMLS_MAX_DIMENSION };

typedef struct {
    ptrdiff_t to_sine;     /* in the real form, from the cosine */
    ptrdiff_t to_negative; /* in the complex form, from the positive frequency */
    double phase;          /* of the positive frequency's function: 1 or -1 */
    double direction;      /* the sign of the exponent */
} pairing;

typedef struct {
    const double *real_in, *imaginary_in, *numbers_in; /* the first two, or the last */
    double *real_out, *imaginary_out, *numbers_out;
    int rank;
    pairing axes[HAMLS_MAX_DIMENSION];
    ptrdiff_t real_at[MOST_MEMBERS], complex_at[MOST_MEMBERS];
    double members[MOST_MEMBERS][2];
} conversion;

static void to_exponentials(const pairing *axis, double *a, double *b) {
    const double turned[2] = {-axis->direction * b[1], axis->direction * b[0]};
    for (int part = 0; part < 2; part++) {
        b[part] = M_SQRT1_2 * (a[part] + turned[part]);
        a[part] = M_SQRT1_2 * axis->phase * (a[part] - turned[part]);
    }
}

static void from_exponentials(const pairing *axis, double *a, double *b) {
    const double gap[2] = {axis->phase * a[0] - b[0], axis->phase * a[1] - b[1]};
    for (int part = 0; part < 2; part++) a[part] = M_SQRT1_2 * (axis->phase * a[part] + b[part]);
    b[0] = -M_SQRT1_2 * axis->direction * gap[1];
    b[1] = M_SQRT1_2 * axis->direction * gap[0];
}

/* The orbit of c->axes, from its member with all cosines and all frequencies positive. */
static void convert_orbit(conversion *c, ptrdiff_t real_first, ptrdiff_t complex_first) {
    c->real_at[0] = real_first;
    c->complex_at[0] = complex_first;
    size_t count = 1;
    for (int axis = 0; axis < c->rank; axis++, count *= 2)
        for (size_t i = 0; i < count; i++) {
            c->real_at[count + i] = c->real_at[i] + c->axes[axis].to_sine;
            c->complex_at[count + i] = c->complex_at[i] + c->axes[axis].to_negative;
        }
    const bool from_real = c->numbers_out != NULL;
    for (size_t i = 0; i < count; i++) {
        const ptrdiff_t at = from_real ? c->real_at[i] : 2 * c->complex_at[i];
        /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): one direction's pointers are set */
        c->members[i][0] = from_real ? c->real_in[at] : c->numbers_in[at];
        c->members[i][1] = !from_real        ? c->numbers_in[at + 1]
                           : c->imaginary_in ? c->imaginary_in[at]
                                             : 0;
    }
    const pairing *axis = c->axes;
    for (size_t bit = 1; bit < count; bit *= 2, axis++)
        for (size_t i = bit; i < count; i = (i + 1) | bit) {
            if (from_real)
                to_exponentials(axis, c->members[i - bit], c->members[i]);
            else
                from_exponentials(axis, c->members[i - bit], c->members[i]);
        }
    for (size_t i = 0; i < count; i++) {
        if (from_real) {
            c->numbers_out[2 * c->complex_at[i]] = c->members[i][0];
            c->numbers_out[2 * c->complex_at[i] + 1] = c->members[i][1];
        } else {
            c->real_out[c->real_at[i]] = c->members[i][0];
            if (c->imaginary_out) c->imaginary_out[c->real_at[i]] = c->members[i][1];
        }
    }
}

/* A cube of `size` functions, over the axes that are left. */
static void convert_torus(conversion *c, ptrdiff_t bandwidth, int axes, ptrdiff_t size,
                          ptrdiff_t real_first, ptrdiff_t complex_first) {
    if (axes == 0) {
        convert_orbit(c, real_first, complex_first);
        return;
    }
    const ptrdiff_t stride = size / (2 * bandwidth + 1);
    const int rank = c->rank;
    for (ptrdiff_t k = 0; k <= bandwidth; k++) {
        c->rank = rank;
        if (k > 0) c->axes[c->rank++] = (pairing){stride, -2 * k * stride, 1, 1};
        convert_torus(c, bandwidth, axes - 1, stride, real_first + (k ? 2 * k - 1 : 0) * stride,
                      complex_first + (bandwidth + k) * stride);
    }
}

static void add_order(conversion *c, int order, ptrdiff_t stride, double direction) {
    const ptrdiff_t across = -2 * stride * order;
    if (order > 0) c->axes[c->rank++] = (pairing){across, across, order % 2 ? -1 : 1, direction};
}

/* Returns the index past the functions converted. */
static ptrdiff_t convert_sphere(conversion *c, int dimension, int bandwidth, ptrdiff_t first) {
    if (dimension > 1) {
        for (int l = 0; l <= bandwidth; l++) first = convert_sphere(c, dimension - 1, l, first);
        return first;
    }
    const ptrdiff_t center = first + bandwidth;
    for (int m = 0; m <= bandwidth; m++) {
        c->rank = 0;
        add_order(c, m, 1, 1);
        convert_orbit(c, center + m, center + m);
    }
    return center + bandwidth + 1;
}

static void convert_rotations(conversion *c, int bandwidth) {
    for (int l = 0; l <= bandwidth; l++) {
        const ptrdiff_t side = 2 * l + 1, center = (ptrdiff_t)hamls_wigner_center(l);
        for (int m = 0; m <= l; m++)
            for (int n = 0; n <= l; n++) {
                c->rank = 0;
                add_order(c, m, side, -1);
                add_order(c, n, 1, 1);
                convert_orbit(c, center + m * side + n, center + m * side + n);
            }
    }
}

static void convert(conversion *c, const hamls_domain *domain, int bandwidth) {
    if (domain->kind == HAMLS_ROTATIONS)
        convert_rotations(c, bandwidth);
    else if (domain->kind == HAMLS_SPHERE && domain->dimension > 1)
        convert_sphere(c, domain->dimension, bandwidth, 0);
    else
        convert_torus(c, bandwidth, domain->dimension,
                      (ptrdiff_t)hamls_basis_size(domain, bandwidth), 0, 0);
}

void hamls_complex_form_from_real(const hamls_domain *domain, int bandwidth, const double *real,
                                  const double *imaginary, double *numbers) {
    convert(&(conversion){.real_in = real, .imaginary_in = imaginary, .numbers_out = numbers},
            domain, bandwidth);
}

void hamls_complex_form_to_real(const hamls_domain *domain, int bandwidth, const double *numbers,
                                double *real, double *imaginary) {
    convert(&(conversion){.numbers_in = numbers, .real_out = real, .imaginary_out = imaginary},
            domain, bandwidth);
}
