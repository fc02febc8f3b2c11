/* What a run says on standard error while it goes: a live line on a terminal, and warnings. */
#pragma once

#include "search/result.h"

typedef struct progress {
    int shown;  /* the columns that the line now covers */
    double due; /* when to draw it next, on clock_now; INFINITY for never */
} progress;

progress progress_begin(bool quiet);
void progress_draw(progress *p, const result *r);
void progress_erase(progress *p);

/* "clmhost: " and one line, as printf would write it. */
void progress_say(progress *p, const char *format, ...) __attribute__((format(printf, 2, 3)));
