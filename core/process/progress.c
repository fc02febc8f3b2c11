#include "process/progress.h"

#include "base/clock.h"
#include "run/levels.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* Often enough to look alive, and late enough that an easy problem shows no line at all. */
static const double REDRAW_SECONDS = 0.2;

progress progress_begin(bool quiet)
{
    const bool live = !quiet && isatty(STDERR_FILENO);
    return (progress){.due = live ? clock_now() + REDRAW_SECONDS : INFINITY};
}

static int usable_columns(void)
{
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col - 1 : 79;
}

void progress_draw(progress *p, const result *r)
{
    char line[160], best[96] = "no finite energy yet", energy[ENERGY_TEXT_SIZE];
    const levels l = levels_of(r, SUMMARY_LEVELS);
    if (r->success)
        snprintf(best, sizeof best, "best %s by %s, found %" PRIu64 "x",
                 levels_text(&l, r->fun, energy), strategy_name(r->found_by), r->times_found);
    else if (r->x)
        snprintf(best, sizeof best, "not feasible yet, violation %.3g", r->maxcv);
    snprintf(line, sizeof line, "%.1f s  %" PRIu64 " evaluations  %s", r->seconds, r->nfev, best);
    const int length = (int)strlen(line), room = usable_columns();
    /* Blanks cover the old line, on terminals that know no escape codes too. */
    const int width = length > room ? room : length > p->shown ? length : p->shown;
    fprintf(stderr, "\r%-*.*s", width, width, line);
    p->shown = width;
    p->due = clock_now() + REDRAW_SECONDS;
}

void progress_erase(progress *p)
{
    /* The terminal may have echoed a Ctrl-C after the line. */
    if (p->shown > 0)
        fprintf(stderr, "\r%*s\r", (int)fmin(p->shown + (int)strlen("^C"), usable_columns()), "");
    p->shown = 0;
}

void progress_say(progress *p, const char *format, ...)
{
    progress_erase(p);
    char line[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    fprintf(stderr, "clmhost: %s\n", line);
}
