#include "domain/chart_lanes.h"

/* Taylor coefficients of asin(x) / x in x^2: enough for x^2 up to SERIES_LIMIT. */
static const double ASIN_SERIES[] = {1.0,
                                     0.16666666666666666,
                                     0.075,
                                     0.044642857142857144,
                                     0.030381944444444444,
                                     0.022372159090909092,
                                     0.017352764423076924,
                                     0.01396484375,
                                     0.011551800896139705,
                                     0.009761609529194078,
                                     0.008390335809616815,
                                     0.0073125258735988454,
                                     0.006447210311889649,
                                     0.005740037670841924,
                                     0.005153309682319905,
                                     0.004660143486915096,
                                     0.004240907093679363,
                                     0.003880964558837669};
static const double SERIES_LIMIT = 0.15;
enum { SERIES_TERMS = sizeof ASIN_SERIES / sizeof *ASIN_SERIES };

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

/* sin^2 of an angle to sin^2 of its half. */
VEC_INLINE vec halve_angle(vec sine_squared) {
    return 0.5 * sine_squared / (1 + vec_quick_sqrt(vec_max(1 - sine_squared, vec_splat(0))));
}

void HAMLS_KERNEL(chart_distances)(const hamls_domain *domain, double greatest, size_t count,
                                   vec *list) {
    if (domain->kind == HAMLS_TORUS) {
        for (size_t j = 0; j < count; j++) list[j] = vec_quick_sqrt(list[j]);
        return;
    }
    double arc = arc_per_half_angle(domain), top = greatest / 4;
    while (top > SERIES_LIMIT) {
        for (size_t j = 0; j < count; j++) list[j] = 4 * halve_angle(0.25 * list[j]);
        top = halve_angle(vec_splat(top < 1 ? top : 1))[0];
        arc *= 2;
    }
    int terms = 1;
    double power = top;
    for (; terms < SERIES_TERMS && power * ASIN_SERIES[terms] > 2e-16; terms++) power *= top;

    for (size_t j = count; j % HAMLS_LIST_PADDING; j++) list[j] = vec_splat(0);
    for (size_t j = 0; j < count; j += HAMLS_LIST_PADDING) {
        vec square[HAMLS_LIST_PADDING], sum[HAMLS_LIST_PADDING];
        VEC_UNROLL
        for (int i = 0; i < HAMLS_LIST_PADDING; i++) {
            square[i] = 0.25 * list[j + i];
            sum[i] = vec_splat(ASIN_SERIES[terms - 1]);
        }
        for (int term = terms - 2; term >= 0; term--) {
            VEC_UNROLL
            for (int i = 0; i < HAMLS_LIST_PADDING; i++)
                sum[i] = sum[i] * square[i] + ASIN_SERIES[term];
        }
        VEC_UNROLL
        for (int i = 0; i < HAMLS_LIST_PADDING; i++)
            list[j + i] = arc * sum[i] * vec_quick_sqrt(square[i]);
    }
}

static void chart_torus(int dimension, const hamls_chart_job *job) {
    const double rounder = 0x1.8p52; /* adding it drops the fraction */
    const vec scale = job->scale;
    for (int k = 0; k < dimension; k++) {
        const vec centre = job->centre[k];
        vec *axis = job->coordinates + k * job->stride;
        const double *points = job->points + k;
        const uint32_t *indices = job->indices;
        for (size_t j = 0, count = job->count; j < count; j++) {
            const vec offset = points[(size_t)indices[j] * dimension] - centre;
            const vec turns = (offset * (0.5 / HAMLS_PI) + rounder) - rounder;
            axis[j] = scale * (offset - turns * (2 * HAMLS_PI));
        }
    }
    for (size_t j = 0; job->heights && j < job->count; j++) job->heights[j] = vec_splat(1);
}

/* Reflects offsets from the centre, which stay accurate however small the ball is. */
VEC_INLINE void chart_sphere(int dimension, bool either_sign, const hamls_chart_job *shared) {
    const hamls_chart_job job = *shared;
    vec centre[HAMLS_MAX_AMBIENT] = {{0}}, mirror[HAMLS_MAX_AMBIENT] = {{0}};
    vec offset[HAMLS_MAX_AMBIENT] = {{0}};
    VEC_UNROLL
    for (int k = 0; k <= dimension; k++) centre[k] = job.centre[k];
    const vec pole = vec_flip(vec_splat(1), centre[0]);
    const vec shrink = job.scale / (1 + vec_abs(centre[0]));
    VEC_UNROLL
    for (int k = 1; k <= dimension; k++) mirror[k] = centre[k] * shrink;

    for (size_t j = 0; j < job.count; j++) {
        const double *point = job.points + (size_t)job.indices[j] * (dimension + 1);
        vec side = vec_splat(0), drop = vec_splat(0);
        VEC_UNROLL
        for (int k = 0; either_sign && k <= dimension; k++) side += point[k] * centre[k];
        VEC_UNROLL
        for (int k = 0; k <= dimension; k++) {
            offset[k] = (either_sign ? vec_flip(vec_splat(point[k]), side) : vec_splat(point[k])) -
                        centre[k];
            drop += offset[k] * centre[k];
        }
        const vec along_mirror = drop + pole * offset[0];
        VEC_UNROLL
        for (int k = 1; k <= dimension; k++)
            job.coordinates[(k - 1) * job.stride + j] =
                job.scale * offset[k] - along_mirror * mirror[k];
        if (job.heights) job.heights[j] = 1 + drop;
    }
}

void HAMLS_KERNEL(chart_points)(const hamls_domain *domain, const hamls_chart_job *job) {
    if (domain->kind == HAMLS_TORUS)
        chart_torus(domain->dimension, job);
    else if (domain->kind == HAMLS_ROTATIONS)
        chart_sphere(3, true, job);
    else if (domain->dimension == 2)
        chart_sphere(2, false, job);
    else if (domain->dimension >= 1 && domain->dimension <= HAMLS_MAX_DIMENSION)
        chart_sphere(domain->dimension, false, job);
}
