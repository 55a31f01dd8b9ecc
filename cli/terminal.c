#include "terminal.h"

#include <limits.h>
#include <math.h>
#include <signal.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/context.h"

enum { MOST_TEMPORARIES = 16, BAR_WIDTH = 30, LINE_SIZE = 128 };

static const char erase_line[] = "\r\033[K";

/* A signal handler reads these. */
static volatile sig_atomic_t bar_is_shown, temporary_count;
static char temporaries[MOST_TEMPORARIES][PATH_MAX];

void cli_erase_progress(void) {
    if (bar_is_shown && write(STDERR_FILENO, erase_line, sizeof erase_line - 1) >= 0)
        bar_is_shown = 0;
}

/* Dying by the same signal tells a calling shell to stop its script too. */
static void end_by_signal(int number) {
    for (int i = 0; i < temporary_count; i++) unlink(temporaries[i]);
    cli_erase_progress();
    signal(number, SIG_DFL);
    raise(number);
}

void cli_catch_signals(void) {
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE, SIGXCPU};
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
        struct sigaction action;
        if (sigaction(numbers[i], NULL, &action) != 0 || action.sa_handler == SIG_IGN) continue;
        action = (struct sigaction){.sa_handler = end_by_signal};
        sigfillset(&action.sa_mask);
        sigaction(numbers[i], &action, NULL);
    }
    /* A file above `ulimit -f` then fails like one on a full disk. */
    signal(SIGXFSZ, SIG_IGN);
}

void cli_remove_on_signal(const char *path) {
    for (int i = 0; i < temporary_count; i++)
        if (strcmp(temporaries[i], path) == 0) return;
    if (temporary_count == MOST_TEMPORARIES) return;
    snprintf(temporaries[temporary_count], PATH_MAX, "%s", path);
    temporary_count++;
}

int cli_show_progress(void *started, const char *stage, double fraction) {
    static double next_drawing = 1;
    const double elapsed = hamls_seconds() - *(const double *)started, pause = 0.1;
    if (elapsed < next_drawing) return 0;
    next_drawing = elapsed + pause;
    fraction = fmin(fmax(fraction, 0), 1);
    char bar[BAR_WIDTH + 1] = "", line[LINE_SIZE];
    memset(bar, '.', BAR_WIDTH);
    memset(bar, '#', (size_t)(fraction * BAR_WIDTH));
    snprintf(line, sizeof line, "%-14s [%s] %3d%%  %.0f s", stage ? stage : "", bar,
             (int)(100 * fraction), elapsed);
    /* A line that wrapped could not be erased. */
    struct winsize window;
    const bool measured = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0;
    bar_is_shown = 1;
    fprintf(stderr, "\r%.*s\033[K", measured ? window.ws_col - 1 : LINE_SIZE, line);
    fflush(stderr);
    return 0;
}

void cli_put_printable(FILE *stream, const char *text) {
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        const bool high_control = at[0] == 0xC2 && at[1] >= 0x80 && at[1] < 0xA0;
        at += high_control;
        putc(high_control || *at < ' ' || *at == 0x7F ? '?' : *at, stream);
    }
}

void cli_tell(const char *prefix, const char *text) {
    cli_erase_progress();
    fputs(prefix, stderr);
    cli_put_printable(stderr, text);
    putc('\n', stderr);
}
