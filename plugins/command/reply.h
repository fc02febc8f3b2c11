/* What comes of one question to a program. */
#pragma once

#include <stdbool.h>

typedef enum verdict {
    VERDICT_DIED, /* or it could not be started, or said itself that it had no answer */
    VERDICT_LATE,
    VERDICT_UNREADABLE,
    VERDICT_NOT_FINITE,
    VERDICT_FATAL, /* earlier answers may have been wrong */
    VERDICT_ANSWERED,
    VERDICT_DROPPED /* the run is ending */
} verdict;

typedef struct reply {
    verdict verdict;
    bool interrupted; /* the program was ended by a signal that also stops a run */
    char cause[1024]; /* what the program did, to follow its name */
} reply;

/* Fills in the reply as printf would. Returns false. */
bool reply_fail(reply *r, verdict v, const char *format, ...) __attribute__((format(printf, 3, 4)));

/* Adds to the cause. */
void reply_add(reply *r, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Adds `lead` and the start of a sentence of the program's, unless that is blank. */
void reply_tell(reply *r, const char *lead, const char *text);

/* Adds `lead` and the last few lines of the text, made fit for one line of a message. Adds nothing
 * and returns false if the text is blank. */
bool reply_quote(reply *r, const char *lead, const char *text, int lines);
