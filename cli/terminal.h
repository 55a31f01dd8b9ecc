/* Standard error, which messages share with the progress bar, and the signals that end a run. */
#ifndef HAMLS_CLI_TERMINAL_H
#define HAMLS_CLI_TERMINAL_H

#include <stdio.h>

/* From now on, a signal that ends the program first erases the bar and the temporary files. */
void cli_catch_signals(void);
void cli_remove_on_signal(const char *path);

/* A hamls_progress_fn. `started` points to the run's start; the bar appears a second after it. */
int cli_show_progress(void *started, const char *stage, double fraction);
void cli_erase_progress(void);

/* Writes text that may come from a file, with '?' for what would control a terminal. */
void cli_put_printable(FILE *stream, const char *text);

/* One line on standard error. */
void cli_tell(const char *prefix, const char *text);

#endif
