/* A column of the user's table that the network uses: numbers, or categories. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { MAX_LEVELS = 1000 };

/* Between a column's name and a category's, in the name of the input that is 1 for it. */
#define LEVEL_SIGN " == "

/* Starts as {0}. Numbers make one input of the network, and categories one each. */
typedef struct variable {
    char *name;
    bool categorical;
    size_t level_count;
    char **levels; /* the categories, sorted */
    size_t filled; /* how many cells they were collected from */
} variable;

static inline size_t variable_width(const variable *v)
{
    return v->categorical ? v->level_count : 1;
}

/* Unless it is there already. False if memory ran out. */
bool variable_add_level(variable *v, const char *text);

/* The category with that text, in the same letter case or else in any; or `level_count`. */
size_t variable_level(const variable *v, const char *text);

void variable_clear_levels(variable *v);
void variable_free(variable *v);
