/* A request on its way through a route. It may wait for jobs, or be worked on over several turns.
 */
#pragma once

#include "daemon/admission.h"
#include "daemon/tabulation.h"

typedef struct request request;

/* True once the exchange is answered or handed on, after which it must not be touched. */
typedef bool action(request *q);

struct request {
    request *next;
    exchange *exchange;
    scheduler *scheduler;
    admission *admission;
    selection chosen; /* by the id in the path, or by `ids` and `state` */

    /* `act` is called once `holds_up` is false or the time is up; and then in every turn. */
    action *act;
    bool (*holds_up)(const request *q);
    double until; /* on clock_now */

    json_t *receipt; /* an answer that is ready, but not due */
    tabulation table;
    pool memory; /* holds the request too */
};

request *request_create(exchange *e, scheduler *s, admission *a);

/* Answers with a 503, for a fault of the disk. Returns true, as an action then does. */
bool request_give_up(request *q, const error *err);

/* Answers the exchange if a job that it names by its id is not there. */
bool request_names_known_jobs(request *q);

/* The one job that is chosen, up to date. Answers the exchange if there is none. */
bool request_find_job(request *q, job *j);

/* Whether a parameter is there, and is not "false" or "0". */
bool request_has_flag(const request *q, const char *name);

/* For `holds_up`. */
bool request_has_work_left(const request *q);

void request_free(request *q);
