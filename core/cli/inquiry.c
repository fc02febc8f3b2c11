#include "cli/inquiry.h"

#include "daemon/address.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* So many digits always fit in 63 bits; and so long a list, in the daemon's room for a query. */
enum { MOST_ID_DIGITS = 18, LONGEST_ID_LIST = 12000, MOST_ARGUMENTS = 10 };
/* A wait outlasts half a minute without a daemon, which covers a restart. */
enum { PAUSE_MICROSECONDS = 100000, RESTART_PAUSES = 300 };

static bool is_id(const char *text)
{
    const size_t digits = strspn(text, "0123456789");
    return digits > 0 && digits <= MOST_ID_DIGITS && !text[digits];
}

/* Joins the words with commas. The daemon says what is wrong with a range. */
static bool take_ids(inquiry *q, const char **words, size_t count)
{
    size_t length = 0;
    for (size_t i = 0; i < count; i++) {
        if (!*words[i] || words[i][strspn(words[i], "0123456789,-")])
            return fail(&q->err, "\"%s\" is not the number of a job; `clmhost jobs` lists them",
                        words[i]);
        length += strlen(words[i]) + 1;
    }
    if (length > LONGEST_ID_LIST)
        return fail(&q->err, "too many ids for one request; give ranges such as 7-900, or --state");
    char *list = pool_take(&q->memory, length + 1, 1), *end = list;
    for (size_t i = 0; i < count; i++)
        end += sprintf(end, "%s%s", i ? "," : "", words[i]);
    q->ids = count > 0 ? list : NULL;
    return true;
}

static bool check_choice(inquiry *q, choosing how)
{
    if (q->state && q->state[strspn(q->state, "abcdefghijklmnopqrstuvwxyz")])
        return fail(&q->err, "--state takes queued, running, done, failed or cancelled, not %s",
                    q->state);
    return how != MUST_CHOOSE || q->ids || q->state ||
           fail(&q->err, "ID is missing: give one or more, or --state; see --help");
}

bool inquiry_parse(inquiry *q, char **arguments, const argument *known, choosing how,
                   task_request *request)
{
    size_t room = 1, id_count = 0, count = 0;
    while (arguments[room - 1])
        room++;
    const char **ids = (const char **)pool_take(&q->memory, room, sizeof *ids);
    argument all[MOST_ARGUMENTS] = {0};
    for (; known[count].name; count++)
        all[count] = known[count];
    if (how != NO_CHOICE) {
        all[count++] = (argument){"ID", .text = ids, .count = &id_count};
        all[count] = (argument){"--state", .text = &q->state};
    }
    struct sockaddr_un address;
    return arguments_parse(arguments, all, request, &q->err) &&
           address_of_socket(q->socket, &address, &q->err) && take_ids(q, ids, id_count) &&
           check_choice(q, how);
}

int inquiry_refuse(inquiry *q)
{
    inquiry_free(q);
    return command_refuse(&q->err);
}

bool inquiry_is_about_one(const inquiry *q) { return q->ids && is_id(q->ids) && !q->state; }

static bool ask(inquiry *q, const char *method, const char *id, const char *route,
                const char *query)
{
    pool memory = {0};
    const char *path = pool_print(&memory, API_ROOT "/jobs%s%s%s%s%s", id ? "/" : "", id ? id : "",
                                  route, *query ? "?" : "", *query ? query + 1 : "");
    reply_free(&q->reply);
    const bool answered = client_ask(q->socket, method, path, NULL, &q->reply, &q->err);
    pool_free(&memory);
    return answered;
}

bool inquiry_ask_about_all(inquiry *q, const char *method, const char *route, const char *query)
{
    pool memory = {0};
    if (q->state)
        query = pool_print(&memory, "&state=%s%s", q->state, query);
    if (q->ids)
        query = pool_print(&memory, "&ids=%s%s", q->ids, query);
    const bool answered = ask(q, method, NULL, route, query);
    pool_free(&memory);
    return answered;
}

bool inquiry_ask(inquiry *q, const char *method, const char *route, const char *query)
{
    return inquiry_is_about_one(q) ? ask(q, method, q->ids, route, query)
                                   : inquiry_ask_about_all(q, method, route, query);
}

/* The first job in a list that has not ended, or the answer itself if it is such a job; or NULL. */
static const json_t *first_at_work(const json_t *answer)
{
    const json_t *jobs = json_object_get(answer, "jobs");
    for (size_t i = 0; i < (jobs ? json_array_size(jobs) : 1); i++) {
        const json_t *job = jobs ? json_array_get(jobs, i) : answer;
        if (json_is_null(json_object_get(job, "ended")))
            return job;
    }
    return NULL;
}

static bool wait_for_ids(inquiry *q)
{
    const char *query = pool_print(&q->memory, "&wait=%d", MAX_WAIT_SECONDS);
    bool seen = false, told = false;
    for (int misses = 0;; usleep(PAUSE_MICROSECONDS)) {
        const bool answered = inquiry_ask(q, "GET", "", query);
        const json_t *job = answered ? first_at_work(q->reply.json) : NULL;
        if (answered && !job)
            return true;
        const char *hitch = wire_get_text(job, "waiting_for");
        if (hitch && !told)
            fprintf(stderr, "clmhost: job %.0f waits: %s\n", wire_get_number(job, "id"), hitch);
        told = told || hitch;
        seen = seen || q->reply.reached;
        misses = answered ? 0 : misses + 1;
        if (!answered && (q->reply.status / 100 == 4 || !seen || misses > RESTART_PAUSES))
            return false;
    }
}

bool inquiry_wait(inquiry *q)
{
    const char *state = q->state;
    q->state = NULL;
    const bool ended = wait_for_ids(q);
    q->state = state;
    return ended;
}

int inquiry_finish(inquiry *q, bool answered, void (*show)(const json_t *))
{
    if (!answered)
        command_refuse(&q->err);
    else if (q->json || !show)
        fwrite(q->reply.body, 1, q->reply.size, stdout);
    else
        show(q->reply.json);
    const unsigned status = q->reply.status;
    const bool users_fault = status == 400 || status == 404 || status == 413;
    inquiry_free(q);
    return answered ? EXIT_OK : users_fault ? EXIT_BAD_INPUT : EXIT_FAILED;
}

void inquiry_free(inquiry *q)
{
    reply_free(&q->reply);
    pool_free(&q->memory);
}

/* As the commands take them: " 3 7-9". */
static void print_ids(const json_t *ids)
{
    const size_t count = json_array_size(ids);
    for (size_t first = 0, last; first < count; first = last + 1) {
        const double id = json_number_value(json_array_get(ids, first));
        for (last = first;
             json_number_value(json_array_get(ids, last + 1)) == id + (double)(last + 1 - first);)
            last++;
        printf(" %.0f", id);
        if (last > first)
            printf("-%.0f", id + (double)(last - first));
    }
}

int inquiry_change(inquiry *q, const char *route, const char *query, const char *done_to,
                   void (*show)(const json_t *))
{
    const bool answered = inquiry_ask(q, "POST", route, query);
    if (!answered || (inquiry_is_about_one(q) && (show || q->json)))
        return inquiry_finish(q, answered, show);
    const json_t *changed = json_object_get(q->reply.json, "changed");
    const json_t *refused = json_object_get(q->reply.json, "refused");
    const size_t count = json_array_size(changed), refusals = json_array_size(refused);
    if (q->json) {
        fwrite(q->reply.body, 1, q->reply.size, stdout);
    } else if (!changed) {
        printf("%s 1 job: %s\n", done_to, q->ids);
    } else {
        printf("%s %zu job%s%s", done_to, count, count == 1 ? "" : "s", count ? ":" : "");
        print_ids(changed);
        putchar('\n');
    }
    fflush(stdout);
    for (size_t i = 0; i < refusals; i++)
        fprintf(stderr, "clmhost: %s\n", wire_get_text(json_array_get(refused, i), "error"));
    inquiry_free(q);
    return refusals ? EXIT_FAILED : EXIT_OK;
}
