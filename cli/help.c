#include "help.h"

#include <string.h>

#include "arguments.h"

enum { WIDTH = 80, OPTION_WIDTH = 26, TEXT_SIZE = 160 };

static const char introduction[] =
    "Turns scattered, badly distributed samples on a sphere, a torus or the rotation group into a "
    "harmonic expansion, by regularized moving least squares and one fast transform.";

static const char conventions[] =
    "A file named - is standard input or output. Results go to standard output; progress, "
    "warnings and summaries go to standard error. The exit status is 0 when done, 1 after bad "
    "data or an I/O error, and 2 after bad usage.";

static const char *usage_of(const cli_verb *verb, char text[TEXT_SIZE]) {
    const char *parts[] = {verb->operands[0], verb->operands[1], verb->usage, "[options]"};
    int length = snprintf(text, TEXT_SIZE, "hamls %s", verb->name);
    for (size_t i = 0; i < sizeof parts / sizeof *parts && length < TEXT_SIZE; i++)
        if (parts[i])
            length += snprintf(text + length, (size_t)(TEXT_SIZE - length), " %s", parts[i]);
    return text;
}

static const char *spelling_of(const cli_option *option, char text[TEXT_SIZE]) {
    const char letter[] = {'-', option->letter, ',', ' ', '\0'};
    snprintf(text, TEXT_SIZE, "%s--%s%s%s", option->letter ? letter : "", option->name,
             option->value ? " " : "", option->value ? option->value : "");
    return text;
}

/* The cursor is already at `indent`. */
static void print_wrapped(FILE *stream, const char *text, int indent) {
    for (int column = indent; *text;) {
        const int length = (int)strcspn(text, " \n");
        if (column > indent && column + 1 + length >= WIDTH)
            column = fprintf(stream, "\n%*s", indent, "") - 1;
        column += fprintf(stream, "%s%.*s", column > indent ? " " : "", length, text);
        text += length;
        if (*text == '\n' && text[1]) column = fprintf(stream, "\n\n%*s", indent, "") - 2;
        text += strspn(text, " \n");
    }
    putc('\n', stream);
}

void cli_print_overview(FILE *stream) {
    fputs("Usage: hamls VERB [arguments]\n\n", stream);
    print_wrapped(stream, introduction, 0);
    fputs("\nVerbs:\n", stream);
    for (const cli_verb *const *verb = cli_verbs; *verb; verb++)
        print_wrapped(stream, (*verb)->summary, fprintf(stream, "  %-10s", (*verb)->name));
    putc('\n', stream);
    print_wrapped(stream, conventions, 0);
    fputs("\n'hamls VERB --help' describes a verb, and 'hamls --version' prints the version.\n",
          stream);
}

void cli_print_verb_help(const cli_verb *verb) {
    char text[TEXT_SIZE];
    printf("Usage: %s\n\n", usage_of(verb, text));
    print_wrapped(stdout, verb->description, 0);
    for (size_t g = 0; cli_verb_group(verb, g).title; g++) {
        const cli_option_group group = cli_verb_group(verb, g);
        printf("\n%s:\n", group.title);
        for (const cli_option *option = group.options; option->name; option++) {
            if (printf("  %-*s  ", OPTION_WIDTH - 4, spelling_of(option, text)) > OPTION_WIDTH)
                printf("\n%*s", OPTION_WIDTH, "");
            print_wrapped(stdout, option->help, OPTION_WIDTH);
        }
    }
    if (verb->examples) puts("\nExamples:");
    for (const char *line = verb->examples; line && *line;) {
        const int length = (int)strcspn(line, "\n");
        printf("  %.*s\n", length, line);
        line += length + (line[length] == '\n');
    }
}

/* After a roff request, text with `line_break` in place of each newline. */
static void print_roff(const char *request, const char *text, const char *line_break) {
    printf("%s\\&", request);
    for (; *text; text++) {
        if (*text == '\n')
            printf("%s\\&", text[1] ? line_break : "");
        else if (*text == '-' || *text == '\\' || *text == '\'')
            fputs(*text == '-' ? "\\-" : *text == '\\' ? "\\e" : "\\(aq", stdout);
        else
            putchar(*text);
    }
    putchar('\n');
}

static void print_roff_options(const cli_option *options) {
    char text[TEXT_SIZE];
    for (const cli_option *option = options; option->name; option++) {
        print_roff(".TP\n.B ", spelling_of(option, text), " ");
        print_roff("", option->help, "\n.IP\n");
    }
}

void cli_print_man_page(void) {
    printf(".\\\" -*- coding: UTF-8 -*-\n.TH HAMLS 1 \"\" \"hamls %s\"\n.nh\n.ad l\n",
           hamls_version());
    puts(".SH NAME\nhamls \\- harmonic approximation of scattered data\n.SH SYNOPSIS\n.nf");
    char text[TEXT_SIZE];
    for (const cli_verb *const *verb = cli_verbs; *verb; verb++)
        print_roff("", usage_of(*verb, text), " ");
    print_roff("", "hamls --version", " ");
    print_roff(".fi\n.SH DESCRIPTION\n", introduction, " ");
    print_roff(".PP\n", conventions, " ");
    puts(".PP\nEvery verb takes these options:");
    print_roff_options(cli_general_options);
    for (const cli_verb *const *each = cli_verbs; *each; each++) {
        const cli_verb *verb = *each;
        printf(".SH \"hamls %s\"\n", verb->name);
        print_roff("", verb->description, "\n.PP\n");
        for (size_t g = 0; g < CLI_MAX_GROUPS && verb->groups[g].options; g++) {
            print_roff(".SS ", verb->groups[g].title, " ");
            print_roff_options(verb->groups[g].options);
        }
        if (!verb->examples) continue;
        print_roff(".SS Examples\n.nf\n", verb->examples, "\n");
        puts(".fi");
    }
    puts(".SH ENVIRONMENT\n.TP\n.B OMP_NUM_THREADS\nThe default for \\-\\-threads.\n"
         ".TP\n.B HAMLS_KERNEL\nForces a kernel: reference, portable, avx2, avx512 or neon.");
}
