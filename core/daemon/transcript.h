/* What a child prints on standard error: its last words in memory, and a log of bounded size. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Starts as {0}, with a `path` if there is to be a log. The file is made at the first word. */
typedef struct transcript {
    const char *path;
    char tail[8192];
    size_t tail_length;
} transcript;

/* Takes what the pipe holds now. False once it has closed. */
bool transcript_read(transcript *t, int pipe);

/* A line break within a message, as before the excerpt of a formula. */
#define MESSAGE_GOES_ON "\n    "

/* The last message of clmhost's own, without its prefix, or NULL. It ends the transcript. */
const char *transcript_last_message(transcript *t);
