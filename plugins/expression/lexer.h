/* The words and signs of a formula, and mistakes with a mark under their place. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define LONGEST_NAME 100

/* A text that the user typed, and the key that holds it. */
typedef struct source {
    const char *key, *text;
} source;

/* A sign of one character stands for itself. */
enum {
    TOKEN_END = 0,
    TOKEN_NUMBER = 256,
    TOKEN_NAME,
    TOKEN_LABEL, /* of a column: in backticks or quotes, or $ and a number */
    TOKEN_SUPERSCRIPT,
    TOKEN_AT_MOST,
    TOKEN_AT_LEAST,
    TOKEN_EQUAL,
    TOKEN_UNEQUAL,
    TOKEN_RANGE,
    TOKEN_AND,
    TOKEN_OR,
    TOKEN_NOT,
    TOKEN_FOR,
    TOKEN_IN,
    TOKEN_STRAY
};

typedef struct token {
    source from;
    const char *at;
    size_t length;
    int kind;
    double number;
} token;

token token_first(source from);
token token_after(token t);

/* Whether it is spelled so. */
bool token_is(token t, const char *word);
bool token_same(token a, token b);

/* Starts as {0}, and keeps the first mistake. */
typedef struct mistake {
    bool made;
    const char *key; /* NULL if no key is to blame */
    char message[1024];
} mistake;

/* The sentence, then the text around `where`, and a mark under it. A token of {0} has no place. */
void mistake_at(mistake *m, token where, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
