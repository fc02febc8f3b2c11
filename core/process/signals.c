#include "process/signals.h"

#include "base/clock.h"
#include "problem/evaluator.h"
#include "process/owner.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { RESCUE_STACK_BYTES = 1 << 16, SIGNALLED = 128 };
/* Variables of the point at which a plugin has crashed. */
enum { MOST_SHOWN = 300 };

/* timeout(1) and some shells deliver one interrupt twice, far quicker than a hand can. */
static const double ECHO_SECONDS = 0.02;

/* For saving the best point after a second interrupt, before a third counts. */
static const double LAST_WORDS_SECONDS = 1;

static atomic_bool caller_ends;
static atomic_int flag, stop_signal, save_wanted;
static _Atomic double first_interrupt, second_interrupt;
static const char *_Atomic stop_cause;
static atomic_bool *_Atomic raised_on_stop;
static char watched[1024], watch_advice[1024];
static pid_t watching;

static void handle(int number, void (*handler)(int), int flags)
{
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART | flags};
    sigaction(number, &action, NULL);
}

/* Safe in a signal handler. */
static void say(const char *text)
{
    const ssize_t written = write(STDERR_FILENO, text, strlen(text));
    (void)written;
}

static void on_save(int number)
{
    (void)number;
    save_wanted = 1;
    flag |= HALT_PAUSE;
}

static void count_interrupt(void)
{
    const double now = clock_now();
    if (first_interrupt == 0)
        first_interrupt = now;
    if (now <= first_interrupt + ECHO_SECONDS)
        return;
    if (second_interrupt == 0) {
        say("\nclmhost: interrupted again; ending at once\n");
        second_interrupt = now;
    }
    if (!caller_ends || now > second_interrupt + LAST_WORDS_SECONDS)
        _exit(SIGNALLED + SIGINT);
}

static void on_stop(int number)
{
    if (number == SIGINT)
        count_interrupt();
    signals_ask_stop(number, NULL);
}

void signals_leave_end_to_caller(bool on) { caller_ends = on; }

bool signals_impatient(void) { return second_interrupt != 0; }

void signals_ask_stop(int number, const char *cause)
{
    int none = 0;
    if (atomic_compare_exchange_strong(&stop_signal, &none, number))
        stop_cause = cause;
    if (raised_on_stop)
        *raised_on_stop = true;
    flag |= HALT_STOP;
}

void signals_raise_on_stop(atomic_bool *raised) { raised_on_stop = raised; }

int signals_stopping(void) { return stop_signal; }

const char *signals_stop_cause(void)
{
    if (stop_cause)
        return stop_cause;
    return stop_signal == SIGINT ? "SIGINT" : stop_signal == SIGTERM ? "SIGTERM" : "SIGHUP";
}

FILE *signals_begin(void)
{
    owner_end_without_memory();
    handle(SIGUSR1, on_save, 0);
    handle(SIGXFSZ, SIG_IGN, 0);
    fflush(stdout);
    const int copy = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    FILE *out = copy >= 0 ? fdopen(copy, "w") : NULL;
    if (!out)
        return stdout;
    dup2(STDERR_FILENO, STDOUT_FILENO);
    setvbuf(stdout, NULL, _IOLBF, 0);
    return out;
}

void signals_catch_stops(void)
{
    handle(SIGINT, on_stop, 0);
    handle(SIGTERM, on_stop, 0);
    /* Under nohup it stays ignored. */
    struct sigaction before;
    if (sigaction(SIGHUP, NULL, &before) == 0 && before.sa_handler != SIG_IGN)
        handle(SIGHUP, on_stop, 0);
    /* A reader that went away, such as tee after Ctrl-C, must not cost the checkpoint. */
    handle(SIGPIPE, SIG_IGN, 0);
}

const atomic_int *signals_flag(void) { return &flag; }

signal_requests signals_take(void)
{
    flag = 0;
    return (signal_requests){stop_signal, atomic_exchange(&save_wanted, 0) != 0};
}

static const struct {
    int number;
    const char *words;
} crashes[] = {{SIGSEGV, "crashed with a segmentation fault (SIGSEGV)"},
               {SIGBUS, "crashed with a bus error (SIGBUS)"},
               {SIGFPE, "crashed with an arithmetic fault (SIGFPE)"},
               {SIGILL, "crashed with an illegal instruction (SIGILL)"},
               {SIGTRAP, "crashed with a trap (SIGTRAP)"},
               {SIGABRT, "crashed by aborting (SIGABRT)"}};
enum { CRASH_COUNT = sizeof crashes / sizeof *crashes };

/* With all digits, so that the call can be repeated. snprintf takes no lock and no memory for one
 * number. */
static void say_point(void)
{
    const call_site at = evaluator_current_point();
    for (size_t lane = 0; at.x && lane < at.lanes; lane++) {
        if (!(at.active >> lane & 1))
            continue;
        say(at.lanes > 1 ? "clmhost: one point of the last call was x = "
                         : "clmhost: the last call was at x = ");
        for (size_t j = 0; j < at.dimension && j < MOST_SHOWN; j++) {
            char number[32];
            snprintf(number, sizeof number, "%s%.17g", j ? "," : "", at.x[j * at.lanes + lane]);
            say(number);
        }
        say(at.dimension > MOST_SHOWN ? ",...\n" : "\n");
    }
}

static _Noreturn void report(const char *words)
{
    /* Of several threads that crash together, one speaks. */
    static atomic_flag spoken = ATOMIC_FLAG_INIT;
    while (atomic_flag_test_and_set(&spoken))
        pause();
    const char *const parts[] = {"clmhost: ", words,        " while running the plugin ",
                                 watched,     watch_advice, "\n"};
    say(isatty(STDERR_FILENO) ? "\n" : "");
    say_point();
    /* The last line, which the daemon takes as the reason. */
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        say(parts[i]);
    _exit(EXIT_FAILURE);
}

static void on_crash(int number)
{
    for (size_t i = 0; i < CRASH_COUNT; i++)
        if (crashes[i].number == number)
            report(crashes[i].words);
}

/* Fortran's STOP, for one, would end the run with status 0 and no result. */
static void on_exit_call(void)
{
    if (watching != getpid())
        return;
    fflush(stdout);
    report("ended by a call of exit");
}

static void lend_rescue_stack(void)
{
    static char stack[RESCUE_STACK_BYTES];
    stack_t current;
    if (sigaltstack(NULL, &current) == 0 && (current.ss_flags & SS_DISABLE))
        sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL);
}

void signals_watch_plugin(const char *plugin, const char *advice)
{
    static bool registered;
    if (!registered)
        registered = atexit(on_exit_call) == 0;
    snprintf(watched, sizeof watched, "%s", plugin ? plugin : "");
    snprintf(watch_advice, sizeof watch_advice, "%s%s", advice ? "; " : "", advice ? advice : "");
    watching = plugin ? getpid() : 0;
    lend_rescue_stack();
    for (size_t i = 0; i < CRASH_COUNT; i++)
        handle(crashes[i].number, plugin ? on_crash : SIG_DFL, SA_ONSTACK);
}
