#include "exchange.h"

#include "answer.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    BYTES_FOR_A_NUMBER = 64, /* with its padding, in the output that is kept */
    LAST_LINES = 3,
    SHELL_SIGNAL_BASE = 128
};

/* For a program to end by itself once its input is closed. */
static const double FAREWELL_SECONDS = 1;

static const char ONE_LINE_RULE[] =
    "a line that is no answer must begin with #, or go to standard error";

bool exchange_init(exchange *e, const recipe *r, const scratch *s, int host)
{
    *e = (exchange){r, s, .has_answered = false};
    const bool ready = program_init(&e->program, host);
    e->program.errors.shown = r->show_output;
    e->program.output.shown = r->show_output && r->mode != MODE_SERVER;
    return ready;
}

void exchange_end(exchange *e) { program_finish(&e->program, FAREWELL_SECONDS); }

/* Failures. */

static bool refuse_start(const char *path, reply *r)
{
    const int cause = errno;
    reply_fail(r, VERDICT_DIED, "could not be started: %s", strerror(cause));
    if (cause == ENOEXEC)
        reply_add(r, "; a script needs a first line such as #!/bin/sh");
    if (cause == ENOENT && access(path, F_OK) == 0)
        reply_add(r, "; its #! line names no program, or has a Windows line end");
    return false;
}

static bool add_last_words(const program *p, reply *r)
{
    static const char lead[] = "; its last words were ";
    if (!reply_quote(r, lead, p->errors.text, LAST_LINES) && r->verdict != VERDICT_UNREADABLE)
        reply_quote(r, lead, p->output.text, LAST_LINES);
    return false;
}

static bool explain_end(const exchange *e, reply *r)
{
    const int status = e->program.status;
    const int signal =
        WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status) - SHELL_SIGNAL_BASE;
    r->interrupted = signal == SIGINT || signal == SIGTERM || signal == SIGHUP;
    if (WIFSIGNALED(status))
        reply_fail(r, VERDICT_DIED, "was killed by signal %d (%s)", signal, strsignal(signal));
    else
        reply_fail(r, VERDICT_DIED, "ended with exit status %d%s", WEXITSTATUS(status),
                   status == 0 ? " and no answer" : "");
    add_last_words(&e->program, r);
    if (e->recipe->mode != MODE_SERVER && strcasestr(e->program.errors.text, "No such file"))
        reply_add(r, "; it runs in a scratch folder, so name the files that it reads in \"files\"");
    return false;
}

/* Ends the program, which has not answered. */
static bool give_up(exchange *e, event last, reply *r)
{
    program_finish(&e->program, 0);
    if (last == EVENT_HOST_GONE)
        return reply_fail(r, VERDICT_DROPPED, "was stopped");
    if (last == EVENT_ENDED)
        return explain_end(e, r);
    reply_fail(r, VERDICT_LATE, "timed out after %g s", e->recipe->timeout);
    if (e->recipe->mode == MODE_LINES && !e->has_answered)
        reply_add(r, ", and has never answered: it must end each line and flush it");
    return add_last_words(&e->program, r);
}

static bool start(exchange *e, char *const *command, reply *r)
{
    const recipe *how = e->recipe;
    e->has_answered = false;
    if (!scratch_renew(e->scratch, &how->files))
        return reply_fail(r, VERDICT_DIED, "could not be started: cannot prepare %s: %s",
                          e->scratch->path, strerror(errno));
    const char *folder = how->mode == MODE_SERVER ? how->folder : e->scratch->path;
    return program_start(&e->program, command, folder, how->mode == MODE_LINES) ||
           refuse_start(command[0], r);
}

/* A program for each question. */

static bool start_with_arguments(exchange *e, const char *question, reply *r)
{
    const words *command = &e->recipe->command;
    char *text = strdup(question);
    char **all = calloc(command->count + strlen(question) / 2 + 2, sizeof *all);
    bool started = text && all;
    if (started) {
        char **end = mempcpy(all, command->list, command->count * sizeof *all), *rest = NULL;
        for (char *from = text; (*end++ = strtok_r(from, " \n", &rest));)
            from = NULL;
        started = start(e, all, r);
    } else {
        reply_fail(r, VERDICT_DIED, "could not be started: out of memory");
    }
    free(all);
    free(text);
    return started;
}

static bool run_once(exchange *e, const char *question, double *values, size_t count, reply *r)
{
    program *p = &e->program;
    const bool on_stdin = e->recipe->mode == MODE_STDIN;
    if (!(on_stdin ? start(e, e->recipe->command.list, r) : start_with_arguments(e, question, r)))
        return false;
    const double deadline = program_clock() + e->recipe->timeout;
    const char *unsent = on_stdin ? question : "";
    event last = EVENT_PROGRESS;
    while (last == EVENT_PROGRESS) {
        program_send(p, &unsent);
        if (!*unsent)
            program_close_input(p);
        last = program_wait(p, *unsent != '\0', deadline);
    }
    if (last != EVENT_ENDED)
        return give_up(e, last, r);
    program_finish(p, 0);
    if (p->status != 0)
        return explain_end(e, r);
    return answer_read(p->output.text, question, values, count, e->recipe->numbers, r) ||
           add_last_words(p, r);
}

/* One program for all questions. */

/* Drops blank lines and comments. Returns the length of the next line with its end, or 0 if it is
 * not all there. */
static size_t next_line(tail *output)
{
    const char *line = output->text, *end = NULL;
    while ((end = strchr(line, '\n')) && strchr("#\n", line[strspn(line, " \t\r")]))
        line = end + 1;
    const size_t length = end ? (size_t)(end + 1 - line) : 0;
    if (line > output->text)
        tail_drop(output, (size_t)(line - output->text));
    return length;
}

static bool await_line(exchange *e, const char *unsent, double timeout, reply *r)
{
    program *p = &e->program;
    const double deadline = program_clock() + timeout;
    while (next_line(&p->output) == 0) {
        program_send(p, &unsent);
        const event last = program_wait(p, *unsent != '\0', deadline);
        if (last != EVENT_PROGRESS)
            return give_up(e, last, r);
    }
    /* The rest of the question would pass for the next one. */
    if (*unsent)
        program_finish(p, 0);
    return true;
}

/* With a `count` of 0, any line will do that does not tell of a failure. */
static bool take_line(exchange *e, const char *question, double *values, size_t count, reply *r)
{
    program *p = &e->program;
    const size_t length = next_line(&p->output);
    char *line = p->output.text;
    line[length - 1] = '\0';
    const bool declined = *line == '!';
    if (declined) {
        reply_fail(r, VERDICT_DIED, "failed");
        reply_tell(r, ": ", line + 1);
    }
    const bool read = !declined && (count == 0 || answer_read(line, question, values, count,
                                                              e->recipe->numbers, r));
    tail_drop(&p->output, length);
    if (read || (declined && count > 0))
        return read;
    /* Nothing tells which of its next lines would be an answer. */
    program_finish(p, declined ? FAREWELL_SECONDS : 0);
    if (declined)
        return false;
    reply_add(r, "; %s", ONE_LINE_RULE);
    return add_last_words(p, r);
}

static bool check_in_step(exchange *e, reply *r)
{
    tail *output = &e->program.output;
    tail_catch_up(output);
    if (next_line(output) == 0)
        return true;
    reply_fail(r, VERDICT_FATAL, "printed more than one line for a point");
    reply_quote(r, ", such as ", output->text, 1);
    reply_add(r, "; %s", ONE_LINE_RULE);
    program_finish(&e->program, 0);
    return false;
}

static bool ensure_running(exchange *e, reply *r)
{
    if (e->program.pid) {
        tail_drop(&e->program.errors, e->program.errors.length);
        return e->recipe->mode == MODE_SERVER || check_in_step(e, r);
    }
    return start(e, e->recipe->command.list, r) &&
           (e->recipe->mode != MODE_SERVER ||
            (await_line(e, "", INFINITY, r) && take_line(e, "", NULL, 0, r)));
}

static bool put_question(exchange *e, const char *question, reply *r)
{
    return ensure_running(e, r) && await_line(e, question, e->recipe->timeout, r);
}

static bool converse(exchange *e, const char *question, double *values, size_t count, reply *r)
{
    const bool answered = put_question(e, question, r);
    /* It may end of its own accord after any answer, and has then not seen this question. */
    const bool retired = !answered && e->recipe->mode == MODE_LINES && e->has_answered &&
                         r->verdict == VERDICT_DIED && e->program.status == 0;
    if (!answered && !(retired && put_question(e, question, r)))
        return false;
    e->has_answered = true;
    return take_line(e, question, values, count, r);
}

void exchange_ask(exchange *e, const char *question, double *values, size_t count, reply *r)
{
    r->interrupted = false;
    const bool lasting = e->recipe->mode == MODE_LINES || e->recipe->mode == MODE_SERVER;
    if (!tail_reserve(&e->program.output, count * BYTES_FOR_A_NUMBER))
        reply_fail(r, VERDICT_DIED, "could not be started: out of memory");
    else if ((lasting ? converse : run_once)(e, question, values, count, r))
        r->verdict = VERDICT_ANSWERED;
}
