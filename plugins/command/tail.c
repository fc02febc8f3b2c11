#include "tail.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    READ_BYTES = 1 << 16,
    MOST_READS = 64 /* more than a pipe holds, and yet an end to a program that never pauses */
};

bool tail_reserve(tail *t, size_t bytes)
{
    const size_t room = 2 * (bytes + READ_BYTES);
    char *grown = room > t->room ? realloc(t->text, room + 1) : t->text;
    if (!grown)
        return false;
    t->text = grown;
    t->text[t->length] = '\0';
    t->room = room > t->room ? room : t->room;
    return true;
}

void tail_drop(tail *t, size_t bytes)
{
    t->length -= bytes;
    memmove(t->text, t->text + bytes, t->length + 1);
}

bool tail_read(tail *t)
{
    if (t->source < 0)
        return false;
    if (t->room - t->length < READ_BYTES) {
        tail_drop(t, t->room / 2);
        t->text[0] = '?'; /* so that no part of a number passes for a whole one */
    }
    char *fresh = t->text + t->length;
    const ssize_t got = read(t->source, fresh, READ_BYTES);
    if (got == 0 || (got < 0 && errno != EAGAIN))
        tail_close(t);
    if (got <= 0)
        return false;
    if (t->shown && write(STDERR_FILENO, fresh, (size_t)got) < 0)
        t->shown = false;
    t->length += (size_t)got;
    t->text[t->length] = '\0';
    while ((fresh += strlen(fresh)) < t->text + t->length)
        *fresh = '?';
    return true;
}

void tail_catch_up(tail *t)
{
    for (int reads = 0; reads < MOST_READS && tail_read(t);)
        reads++;
}

void tail_close(tail *t)
{
    if (t->source >= 0)
        close(t->source);
    t->source = -1;
}
