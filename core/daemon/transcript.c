#include "daemon/transcript.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* A plugin that prints at every call must not fill the disk that all jobs share. */
enum { LOG_LIMIT = 16 << 20, PIPE_BYTES = 1 << 16 };

static void add_to_log(const char *path, const char *bytes, size_t size)
{
    FILE *log = fopen(path, "ae");
    if (!log)
        return;
    const long before = ftell(log);
    if (before < LOG_LIMIT)
        fwrite(bytes, 1, size, log);
    if (before < LOG_LIMIT && before + (long)size >= LOG_LIMIT)
        fputs("\nclmhost: the log is full, and the rest is left out\n", log);
    fclose(log);
}

static void add_to_tail(transcript *t, const char *bytes, size_t size)
{
    const size_t room = sizeof t->tail - 1;
    const size_t fresh = size < room ? size : room;
    const size_t kept = t->tail_length < room - fresh ? t->tail_length : room - fresh;
    memmove(t->tail, t->tail + t->tail_length - kept, kept);
    memcpy(t->tail + kept, bytes + size - fresh, fresh);
    t->tail_length = kept + fresh;
    t->tail[t->tail_length] = '\0';
}

bool transcript_read(transcript *t, int pipe)
{
    char bytes[PIPE_BYTES];
    const ssize_t size = read(pipe, bytes, sizeof bytes);
    if (size <= 0)
        return size < 0 && errno == EAGAIN;
    add_to_tail(t, bytes, (size_t)size);
    if (t->path)
        add_to_log(t->path, bytes, (size_t)size);
    return true;
}

const char *transcript_last_message(transcript *t)
{
    static const char prefix[] = "clmhost: ";
    const size_t length = strlen(prefix);
    const char *end = t->tail + t->tail_length;
    char *message = NULL;
    /* A message may hold the prefix itself, so each search goes on from the end of a line. */
    for (char *at = t->tail; (at = memmem(at, (size_t)(end - at), prefix, length));) {
        message = at + length;
        at += strcspn(at, "\n");
        while (strncmp(at, MESSAGE_GOES_ON, strlen(MESSAGE_GOES_ON)) == 0)
            at += 1 + strcspn(at + 1, "\n");
        *at = '\0';
    }
    return message;
}
