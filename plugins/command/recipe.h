/* What to run, and how. */
#pragma once

#include "words.h"

#include <stdbool.h>

/* The first three are in the order of the option's choices. */
typedef enum mode {
    MODE_ARGUMENTS, /* a program for each question, which is added to its arguments */
    MODE_STDIN,     /* a program for each question, which is its standard input */
    MODE_LINES,     /* one program, which answers each line with a line */
    /* As MODE_LINES, but it runs in `folder`, and first writes a line to say that it is ready. */
    MODE_SERVER
} mode;

typedef struct recipe {
    words command;       /* the first is an absolute path */
    words files;         /* absolute paths, to be linked into the scratch folder */
    const char *folder;  /* the user's */
    const char *numbers; /* what an answer of several holds, for messages */
    mode mode;
    double timeout; /* seconds for one question, or INFINITY */
    bool show_output;
} recipe;
