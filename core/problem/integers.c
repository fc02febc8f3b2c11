#include "problem/integers.h"

#include "base/text.h"

#include <string.h>

/* Counted from 1; 0 if the text is neither the number nor the name of a variable. */
static size_t variable_called(const problem *p, const char *text, size_t length)
{
    text_trim(&text, &length);
    uint64_t number;
    if (text_to_count(text, length, &number))
        return number <= p->dimension ? number : 0;
    for (size_t j = 0; p->names && j < p->dimension; j++) {
        const char *name = p->names->name(p->instances[0][0], j);
        if (name && strlen(name) == length && memcmp(name, text, length) == 0)
            return j + 1;
    }
    return 0;
}

/* "all", a variable, or a range such as 5-8. */
static bool mark_item(const problem *p, const char *text, size_t length, bool *integer)
{
    size_t first = variable_called(p, text, length), last = first;
    const char *dash = memchr(text, '-', length);
    if (!first && choice_index("all", text, length) == 0) {
        first = 1;
        last = p->dimension;
    } else if (!first && dash) {
        first = variable_called(p, text, (size_t)(dash - text));
        last = variable_called(p, dash + 1, length - (size_t)(dash + 1 - text));
    }
    for (size_t j = first; j > 0 && j <= last; j++)
        integer[j - 1] = true;
    return first > 0 && first <= last;
}

static bool mark_listed(const problem *p, const value *listed, bool *integer, error *err)
{
    for (const char *rest = listed->as.text; rest && *rest; rest += *rest == ',') {
        const char *item = rest;
        size_t length = strcspn(rest, ",");
        rest += length;
        text_trim(&item, &length);
        if (length > 0 && !mark_item(p, item, length, integer))
            return ini_fail(listed->entry, err,
                            "\"integer\" must be all, or a list such as 1, 3, 5-8 of variables "
                            "from 1 to %zu%s, but it has \"%.*s\"",
                            p->dimension, p->names ? " or their names" : "",
                            length > 60 ? 60 : (int)length, item);
    }
    return true;
}

bool integers_read(problem *p, const config *c, error *err)
{
    const clm_integers *own = problem_extension(p, CLM_EXT_INTEGERS);
    const value *listed = config_get(c, "bounds", "integer");
    if (!own && !listed->as.text)
        return true;
    bool *integer = pool_take(c->entries.memory, p->dimension, sizeof *integer);
    size_t *reals = pool_take(c->entries.memory, p->dimension, sizeof *reals);
    if (!pool_sufficed(c->entries.memory, err) || !mark_listed(p, listed, integer, err))
        return false;
    size_t real_count = 0;
    for (size_t j = 0; j < p->dimension; j++) {
        integer[j] = integer[j] || (own && own->is_integer(p->instances[0][0], j));
        if (!integer[j])
            reals[real_count++] = j;
    }
    p->integer_count = p->dimension - real_count;
    p->integer = p->integer_count ? integer : NULL;
    p->reals = p->integer_count ? reals : NULL;
    return true;
}

void integers_round(const problem *p, double *x)
{
    for (size_t j = 0; p->integer && j < p->dimension; j++)
        if (p->integer[j])
            x[j] = nearest_whole(x[j]);
}

void integers_round_batch(const problem *p, batch *b)
{
    for (size_t point = 0; point < b->blocks * CLM_LANES; point++) {
        /* A lanes kernel computes idle lanes too. */
        if (!b->slots[point].wanted && !p->lanes[b->variant])
            continue;
        double *x = b->x + lane_offset(p->dimension, point);
        for (size_t j = 0; j < p->dimension; j++)
            if (p->integer[j])
                x[j * CLM_LANES] = nearest_whole(x[j * CLM_LANES]);
    }
}

void integers_clear_slopes(const problem *p, batch *b, size_t point)
{
    double *g = b->g + lane_offset(p->dimension, point);
    double *jacobian = b->slots[point].bare ? NULL : batch_jacobian(b, point);
    for (size_t j = 0; j < p->dimension; j++) {
        if (!p->integer[j])
            continue;
        g[j * CLM_LANES] = 0;
        for (size_t i = 0; jacobian && i < p->constraint_count; i++)
            jacobian[i * p->dimension + j] = 0;
    }
}
