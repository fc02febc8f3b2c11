/* Reads a formula straight into the graph, by recursive descent. docs/formula.md has the language.
 */
#pragma once

#include "cursor.h"

node parse_expression(cursor *c);
/* One with no comparison or condition outside brackets. */
node parse_arithmetic(cursor *c);
/* The same, which must not depend on a variable. */
double parse_constant(cursor *c);
long parse_index(cursor *c);

/* A whole text. */
node parse_source(scope *s, source from);

/* Reads one item of a list with `read`: once, or for each round of the loops that follow it. */
void parse_item(cursor *c, void (*read)(cursor *c, void *context), void *context);

/* A text of our own, in the operands u, v and w and the value y. */
node parse_rule(scope *s, const char *text, const node operands[3], node value);
