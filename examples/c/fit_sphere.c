/* Fits scattered values on the sphere, evaluates the model and saves it.
 *
 *     cc fit_sphere.c $(pkg-config --cflags --libs hamls) -lm -o fit_sphere
 *     ./fit_sphere model.nc
 */
#include <hamls/hamls.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { ROWS = 2000 };
static const double DEGREE = 3.14159265358979323846 / 180;

static double temperature(double lon, double lat) {
    return 30 * pow(cos(lat * DEGREE), 2) + 5 * cos(lat * DEGREE) * sin(lon * DEGREE) - 5;
}

/* A spiral that crowds toward the poles. */
static void make_stations(double *positions, double *values) {
    for (size_t row = 0; row < ROWS; row++) {
        const double lon = fmod(137.508 * (double)row, 360);
        const double lat = 180 * ((double)row + 0.5) / ROWS - 90;
        positions[2 * row] = lon;
        positions[2 * row + 1] = lat;
        values[row] = temperature(lon, lat);
    }
}

static void show_notice(void *user, hamls_severity severity, const char *message) {
    (void)user;
    fprintf(stderr, "%s: %s\n", severity == HAMLS_WARNING ? "warning" : "note", message);
}

int main(int argc, char **argv) {
    static double positions[2 * ROWS];
    static double values[ROWS];
    make_stations(positions, values);

    hamls_context *ctx = hamls_context_create();
    if (!ctx) return EXIT_FAILURE;
    hamls_context_set_notice(ctx, show_notice, NULL);

    hamls_options *options = NULL;
    hamls_plan *plan = NULL;
    hamls_model *model = NULL;
    const double place[2] = {13.3, 50.9};
    double value = 0;
    hamls_status status = hamls_options_create(ctx, &options);
    if (!status) status = hamls_options_set(ctx, options, "bandwidth", "16");
    if (!status) status = hamls_plan_create(ctx, options, ROWS, positions, NULL, &plan);
    if (!status) status = hamls_plan_fit(ctx, plan, 1, values, &model);
    if (!status) status = hamls_model_eval(ctx, model, NULL, 1, place, &value);
    if (!status && argc > 1) status = hamls_model_save(ctx, model, argv[1]);

    if (status) {
        fprintf(stderr, "error: %s\n", hamls_context_message(ctx));
    } else {
        printf("mean %.4f\n", hamls_model_coefficients(model)[0]);
        printf("model %.4f\ntruth %.4f\n", value, temperature(place[0], place[1]));
    }
    hamls_model_destroy(model);
    hamls_plan_destroy(plan);
    hamls_options_destroy(options);
    hamls_context_destroy(ctx);
    return status ? EXIT_FAILURE : EXIT_SUCCESS;
}
