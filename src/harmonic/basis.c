/* Sizes, labels and order of the basis functions. */
#include "harmonic/basis.h"

#include <stdint.h>
#include <string.h>

#include "base/memory.h"

/* C(top, count), or SIZE_MAX from about an eighth of that on. */
static size_t binomial(size_t top, size_t count) {
    if (top < count) return 0;
    size_t result = 1;
    for (size_t i = 1; i <= count; i++) {
        result = hamls_product(result, top - count + i);
        if (result == SIZE_MAX) return SIZE_MAX;
        result /= i;
    }
    return result;
}

size_t hamls_sphere_basis_size(int dimension, int bandwidth) {
    if (bandwidth < 0) return 0;
    const size_t d = (size_t)dimension, top = (size_t)bandwidth + d;
    const size_t larger = binomial(top, d);
    return larger > SIZE_MAX / 2 ? SIZE_MAX : larger + binomial(top - 1, d);
}

size_t hamls_basis_size(const hamls_domain *domain, int bandwidth) {
    if (bandwidth < 0) return 0;
    if (domain->kind == HAMLS_SPHERE) return hamls_sphere_basis_size(domain->dimension, bandwidth);
    const size_t side = 2 * (size_t)bandwidth + 1;
    if (domain->kind == HAMLS_ROTATIONS) return binomial(side + 2, 3);
    size_t size = 1;
    for (int axis = 0; axis < domain->dimension; axis++) size = hamls_product(size, side);
    return size;
}

/* Steps through the places of a cube in row-major order, and back to the first after the last. */
static void next_place(int rank, int side, int *place) {
    for (int axis = rank - 1; axis >= 0; axis--) {
        if (++place[axis] < side) return;
        place[axis] = 0;
    }
}

static int signed_frequency(int place) { return place % 2 ? (place + 1) / 2 : -place / 2; }

static void describe_torus(const hamls_domain *domain, int bandwidth, int *degrees,
                           double *eigenvalues) {
    const size_t size = hamls_basis_size(domain, bandwidth);
    int place[HAMLS_MAX_DIMENSION] = {0};
    for (size_t i = 0; i < size; i++) {
        int degree = 0;
        double eigenvalue = 0;
        for (int axis = 0; axis < domain->dimension; axis++) {
            const int frequency = (place[axis] + 1) / 2;
            if (frequency > degree) degree = frequency;
            eigenvalue += (double)frequency * frequency;
        }
        if (degrees) degrees[i] = degree;
        if (eigenvalues) eigenvalues[i] = eigenvalue;
        next_place(domain->dimension, 2 * bandwidth + 1, place);
    }
}

void hamls_basis_describe(const hamls_domain *domain, int bandwidth, int *degrees,
                          double *eigenvalues) {
    if (domain->kind == HAMLS_TORUS) {
        describe_torus(domain, bandwidth, degrees, eigenvalues);
        return;
    }
    const int shift = domain->kind == HAMLS_SPHERE ? domain->dimension - 1 : 1;
    size_t i = 0;
    for (int l = 0; l <= bandwidth; l++)
        for (const size_t end = hamls_basis_size(domain, l); i < end; i++) {
            if (degrees) degrees[i] = l;
            if (eigenvalues) eigenvalues[i] = (double)l * (l + shift);
        }
}

const char *hamls_basis_index_name(const hamls_domain *domain, size_t index) {
    static const char *const frequencies[HAMLS_MAX_DIMENSION] = {"k1", "k2", "k3", "k4",
                                                                 "k5", "k6", "k7", "k8"};
    static const char *const degrees[HAMLS_MAX_DIMENSION] = {"l",  "l2", "l3", "l4",
                                                             "l5", "l6", "l7"};
    const size_t count = (size_t)domain->dimension;
    if (index >= count) return NULL;
    if (domain->kind == HAMLS_TORUS) return count == 1 ? "k" : frequencies[index];
    if (domain->kind == HAMLS_SPHERE) return index + 1 == count ? "m" : degrees[index];
    return index == 0 ? "l" : index == 1 ? "m" : "n";
}

/* Lists the functions whose labels before `axis` are given, and returns the end of the list. */
static int *label_sphere(int dimension, int axis, int bandwidth, int *label, int *indices) {
    const bool last = axis + 1 == dimension;
    for (label[axis] = last ? -bandwidth : 0; label[axis] <= bandwidth; label[axis]++) {
        if (last) {
            memcpy(indices, label, (size_t)dimension * sizeof *label);
            indices += dimension;
        } else {
            indices = label_sphere(dimension, axis + 1, label[axis], label, indices);
        }
    }
    return indices;
}

void hamls_basis_indices(const hamls_domain *domain, int bandwidth, int *indices) {
    const int d = domain->dimension;
    int place[HAMLS_MAX_DIMENSION] = {0};
    if (domain->kind == HAMLS_ROTATIONS) {
        for (int l = 0; l <= bandwidth; l++)
            for (int m = -l; m <= l; m++)
                for (int n = -l; n <= l; n++, indices += 3)
                    memcpy(indices, (const int[]){l, m, n}, 3 * sizeof *indices);
    } else if (domain->kind == HAMLS_SPHERE && d > 1) {
        label_sphere(d, 0, bandwidth, place, indices);
    } else {
        for (size_t left = hamls_basis_size(domain, bandwidth); left > 0; left--) {
            for (int axis = 0; axis < d; axis++) *indices++ = signed_frequency(place[axis]);
            next_place(d, 2 * bandwidth + 1, place);
        }
    }
}

static void add_line(size_t count, const double *from, double *to) {
    for (size_t i = 0; i < count; i++) to[i] += from[i];
}

void hamls_basis_add(const hamls_domain *domain, int from_bandwidth, const double *from,
                     int to_bandwidth, double *to) {
    const int common = from_bandwidth < to_bandwidth ? from_bandwidth : to_bandwidth;
    const size_t size = hamls_basis_size(domain, common);
    if (domain->kind != HAMLS_TORUS) {
        add_line(size, from, to);
        return;
    }
    const int side = 2 * common + 1, last = domain->dimension - 1;
    int place[HAMLS_MAX_DIMENSION] = {0};
    for (size_t done = 0; done < size; done += (size_t)side) {
        size_t source = 0, target = 0;
        for (int axis = 0; axis < last; axis++) {
            source = (source + (size_t)place[axis]) * (2 * (size_t)from_bandwidth + 1);
            target = (target + (size_t)place[axis]) * (2 * (size_t)to_bandwidth + 1);
        }
        add_line((size_t)side, from + source, to + target);
        next_place(last, side, place);
    }
}
