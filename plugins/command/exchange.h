/* One question to the program and its answer, in each mode. For the warden. */
#pragma once

#include "program.h"
#include "recipe.h"
#include "reply.h"
#include "scratch.h"

typedef struct exchange {
    const recipe *recipe;
    const scratch *scratch;
    program program;
    bool has_answered; /* the program that runs now */
} exchange;

/* Sets errno if it fails. */
bool exchange_init(exchange *e, const recipe *r, const scratch *s, int host);

/* The question is one line, with its line end and single blanks between its words. */
void exchange_ask(exchange *e, const char *question, double *values, size_t count, reply *r);

void exchange_end(exchange *e);
