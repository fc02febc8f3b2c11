#include "daemon/selection.h"

#include <stdlib.h>
#include <string.h>

static bool take_id(const char **text, int64_t *id)
{
    if (**text < '0' || **text > '9')
        return false;
    char *rest;
    *id = strtoll(*text, &rest, 10);
    *text = rest;
    return true;
}

static bool take_range(const char **text, id_range *range)
{
    if (!take_id(text, &range->first))
        return false;
    range->last = range->first;
    range->single = **text != '-';
    if (range->single)
        return true;
    ++*text;
    return take_id(text, &range->last) && range->first <= range->last;
}

static int by_first_id(const void *one, const void *other)
{
    const id_range *a = one, *b = other;
    return (a->first > b->first) - (a->first < b->first);
}

bool selection_parse(const char *ids, const char *state, selection *chosen, pool *memory,
                     error *err)
{
    static const id_range all = {1, INT64_MAX, false};
    *chosen = (selection){&all, 1, state ? job_state_named(state) : JOB_STATE_COUNT};
    if (state && chosen->state == JOB_STATE_COUNT)
        return fail(err, "the state must be queued, running, done, failed or cancelled");
    if (!ids)
        return true;
    id_range *ranges = pool_take(memory, strlen(ids) / 2 + 1, sizeof *ranges);
    size_t count = 0;
    do {
        const char *start = ids;
        if (!take_range(&ids, &ranges[count++]) || (*ids && *ids != ','))
            return fail(err, "\"%.*s\" is not the number of a job, nor a range such as 7-9",
                        (int)strcspn(start, ","), start);
    } while (*ids++);
    qsort(ranges, count, sizeof *ranges, by_first_id);
    chosen->ranges = ranges;
    chosen->range_count = count;
    return true;
}

bool selection_next(const selection *chosen, database *db, int64_t after, job *j, pool *memory,
                    error *err)
{
    for (const id_range *r = chosen->ranges; r < chosen->ranges + chosen->range_count; r++) {
        if (r->last <= after)
            continue;
        if (!database_next(db, r->first > after ? r->first - 1 : after, chosen->state, j, memory,
                           err))
            return false;
        if (j->id <= r->last)
            return true;
        after = j->id - 1;
    }
    *j = (job){0};
    return true;
}

bool selection_find_unknown(const selection *chosen, database *db, int64_t *id, error *err)
{
    bool read = true;
    *id = -1;
    for (size_t i = 0; i < chosen->range_count && read && *id < 0; i++) {
        const id_range *r = &chosen->ranges[i];
        if (!r->single)
            continue;
        pool memory = {0};
        job j;
        read = database_next(db, r->first - 1, JOB_STATE_COUNT, &j, &memory, err);
        *id = j.id && j.id == r->first ? -1 : r->first;
        pool_free(&memory);
    }
    return read;
}

bool selection_has_work_left(const selection *chosen, database *db)
{
    pool memory = {0};
    error ignored;
    bool found = false;
    for (selection busy = {chosen->ranges, chosen->range_count, JOB_QUEUED};
         busy.state <= JOB_RUNNING && !found; busy.state++) {
        job j;
        found = selection_next(&busy, db, 0, &j, &memory, &ignored) && j.id;
    }
    pool_free(&memory);
    return found;
}
