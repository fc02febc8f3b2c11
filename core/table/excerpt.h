/* A user's text as it stands in a message. */
#pragma once

enum { EXCERPT_BYTES = 40 };

typedef struct excerpt {
    char text[EXCERPT_BYTES + sizeof "..."];
} excerpt;

/* The start of the text, on one line and cut between characters. */
excerpt excerpt_of(const char *text);
