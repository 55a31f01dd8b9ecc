#include "domain/chart_lanes.h"

/* Arc over chord on the unit circle, as polynomials in the squared chord: its Taylor series,
 * economized by Chebyshev polynomials to an error of 2e-13 up to 0.08, 0.36, 1.05 and 2. */
static const double ARC_TO_16[] = {1.0000000000001459, 0.04166666657559473, 0.004687509083801713,
                                   0.0006972280682384141, 0.00012316341120078097};
static const double ARC_TO_35[] = {
    1.0000000000001088,     0.04166666663721177,    0.0046875012989801975, 0.0006975232261474272,
    0.00011884672280021621, 2.1184413256974677e-05, 5.5067987056909496e-06};
static const double ARC_TO_62[] = {
    0.9999999999999053,     0.041666666684467016,   0.004687499449298837,   0.0006975512269073141,
    0.00011863970453614531, 2.1984701481143834e-05, 3.9531025303076085e-06, 1.2079798511212216e-06,
    -8.240363815534294e-08, 1.307512886210479e-07};
static const double ARC_TO_90[] = {
    0.9999999999998532,      0.041666666694865934,   0.0046874991039063596,  0.0006975558213644681,
    0.00011860700447009762,  2.2127736960170633e-05, 3.540738579345724e-06,  2.015668384158907e-06,
    -1.1625407208788426e-06, 1.1035398443885033e-06, -5.720045892892424e-07, 2.087941004997058e-07,
    -4.387336518363954e-08,  4.513109910427969e-09};

/* On the curved domains, chord = 2 sin(distance / this). */
static double arc_per_half_angle(const hamls_domain *domain) {
    return domain->kind == HAMLS_ROTATIONS ? 4 : 2;
}

vec HAMLS_KERNEL(chart_reach)(const hamls_domain *domain, vec radius) {
    const double slack = 1 + 1e-9;
    if (domain->kind == HAMLS_TORUS) return slack * radius * radius;
    /* Cut after a positive term, the series of the sine is an upper bound. */
    const vec x = vec_min(radius, vec_splat(domain->diameter)) * (1 / arc_per_half_angle(domain));
    const vec square = x * x;
    const vec sine =
        x * (1 + square * (-1.0 / 6 + square * (1.0 / 120 +
                                                square * (-1.0 / 5040 + square * (1.0 / 362880)))));
    return 4 * slack * sine * sine;
}

VEC_INLINE void measure_arcs(int terms, const double *series, double scale, vec cap, size_t count,
                             vec *list) {
    vec scaled[sizeof ARC_TO_90 / sizeof *ARC_TO_90];
    VEC_UNROLL
    for (int i = 0; i < terms; i++) scaled[i] = vec_splat(scale * series[i]);
    VEC_PIPELINE
    for (size_t j = 0; j < count; j++) {
        const vec square = vec_min(list[j], cap);
        vec sum = scaled[terms - 1];
        VEC_UNROLL
        for (int i = terms - 2; i >= 0; i--) sum = sum * square + scaled[i];
        list[j] = sum * vec_quick_sqrt(square);
    }
}

void HAMLS_KERNEL(chart_distances)(const hamls_domain *domain, vec reach, size_t count, vec *list) {
#define MEASURE(series)                                                                            \
    measure_arcs(sizeof(series) / sizeof *(series), series, scale, reach, count, list)
    const double greatest = vec_greatest(reach);
    double scale = arc_per_half_angle(domain) / 2;
    if (domain->kind == HAMLS_TORUS) {
        VEC_PIPELINE
        for (size_t j = 0; j < count; j++) list[j] = vec_quick_sqrt(list[j]);
    } else if (greatest <= 0.08) {
        MEASURE(ARC_TO_16);
    } else if (greatest <= 0.36) {
        MEASURE(ARC_TO_35);
    } else if (greatest <= 1.05) {
        MEASURE(ARC_TO_62);
    } else {
        if (greatest > 2) { /* go by the chords of half the arcs */
            for (size_t j = 0; j < count; j++)
                list[j] /= 2 + vec_quick_sqrt(vec_max(4 - list[j], vec_splat(0)));
            scale *= 2;
            reach = vec_splat(2);
        }
        MEASURE(ARC_TO_90);
    }
#undef MEASURE
}

static void chart_torus(int dimension, const hamls_chart_job *shared) {
    const hamls_chart_job job = *shared;
    const double rounder = 0x1.8p52; /* adding it drops the fraction */
    for (int k = 0; k < dimension; k++) {
        const vec centre = job.centre[k];
        vec *axis = job.coordinates + k * job.stride, sum = vec_splat(0);
        VEC_PIPELINE
        for (size_t j = 0; j < job.count; j++) {
            const vec offset = job.points[(size_t)job.indices[j] * dimension + k] - centre;
            const vec turns = (offset * (0.5 / HAMLS_PI) + rounder) - rounder;
            const vec coordinate = job.scale * (offset - turns * (2 * HAMLS_PI));
            axis[j] = coordinate;
            sum += job.weights[j] * coordinate;
        }
        job.sums[k] = sum;
    }
    for (size_t j = 0; job.heights && j < job.count; j++) job.heights[j] = vec_splat(1);
}

/* The reflection that takes the centre to the first axis takes its tangent space to the rest. */
VEC_INLINE void chart_sphere(int dimension, bool either_sign, bool with_heights,
                             const hamls_chart_job *shared) {
    const hamls_chart_job job = *shared;
    const vec pole = vec_flip(vec_splat(1), job.centre[0]),
              shrink = job.scale / (1 + vec_abs(job.centre[0]));
    vec normal[HAMLS_MAX_AMBIENT] = {job.centre[0] + pole}, mirror[HAMLS_MAX_AMBIENT] = {{0}},
        sums[HAMLS_MAX_AMBIENT] = {{0}};
    VEC_UNROLL
    for (int k = 1; k <= dimension; k++) {
        normal[k] = job.centre[k];
        mirror[k] = job.centre[k] * shrink;
    }
    VEC_PIPELINE
    for (size_t j = 0; j < job.count; j++) {
        const double *point = job.points + (size_t)job.indices[j] * (dimension + 1);
        vec along = point[0] * normal[0];
        VEC_UNROLL
        for (int k = 1; k <= dimension; k++) along += point[k] * normal[k];
        const vec height = along - pole * point[0], weight = job.weights[j];
        VEC_UNROLL
        for (int k = 1; k <= dimension; k++) {
            vec coordinate = job.scale * point[k] - along * mirror[k];
            if (either_sign) coordinate = vec_flip(coordinate, height);
            job.coordinates[(k - 1) * job.stride + j] = coordinate;
            sums[k] += weight * coordinate;
        }
        if (with_heights) job.heights[j] = vec_abs(height);
    }
    VEC_UNROLL
    for (int k = 1; k <= dimension; k++) job.sums[k - 1] = sums[k];
}

void HAMLS_KERNEL(chart_points)(const hamls_domain *domain, const hamls_chart_job *job) {
    const bool rotations = domain->kind == HAMLS_ROTATIONS;
    if (domain->kind == HAMLS_TORUS)
        chart_torus(domain->dimension, job);
    else if (rotations && !job->heights)
        chart_sphere(3, true, false, job);
    else if (domain->dimension == 2 && !job->heights)
        chart_sphere(2, false, false, job);
    else if (domain->dimension >= 1 && domain->dimension <= HAMLS_MAX_DIMENSION)
        chart_sphere(domain->dimension, rotations, job->heights, job);
}
