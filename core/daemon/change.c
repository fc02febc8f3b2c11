#include "daemon/change.h"

#include "daemon/leftovers.h"

#include <inttypes.h>
#include <math.h>

static change_outcome made_if(bool stored) { return stored ? CHANGE_MADE : CHANGE_FAILED; }

change_outcome change_cancel(scheduler *s, job *j, const change_terms *terms, error *err)
{
    (void)terms;
    if (j->state != JOB_DONE && j->state != JOB_FAILED)
        return made_if(j->state == JOB_CANCELLED || scheduler_cancel(s, j, err));
    fail(err, "job %" PRId64 " has ended already; its state is %s", j->id,
         job_state_name(j->state));
    return CHANGE_REFUSED;
}

/* A job that has used up its time would fail again at once. */
static double time_for_retry(const job *j, const change_terms *terms)
{
    if (!isnan(terms->allowed.seconds))
        return terms->allowed.seconds;
    if (terms->fresh || !job_ran_out_of_time(j))
        return j->allowed.seconds;
    return j->allowed.seconds + fmax(j->allowed.seconds, j->progress.seconds);
}

change_outcome change_retry(scheduler *s, job *j, const change_terms *terms, error *err)
{
    if (j->state != JOB_FAILED && j->state != JOB_CANCELLED) {
        fail(err, "job %" PRId64 " is %s; only one that failed or was cancelled can be retried",
             j->id, job_state_name(j->state));
        return CHANGE_REFUSED;
    }
    j->allowed.seconds = time_for_retry(j, terms);
    if (!isnan(terms->allowed.mebibytes))
        j->allowed.mebibytes = terms->allowed.mebibytes;
    if (terms->fresh && !leftovers_delete_folder(s->service, j->id, err))
        return CHANGE_FAILED;
    if (terms->fresh)
        j->progress = (glimpse){.fun = NAN};
    j->state = JOB_QUEUED;
    j->cancel_wanted = false;
    j->reason = NULL;
    j->started = j->ended = NAN;
    return made_if(scheduler_update(s, j, err));
}

/* The folder goes first: on a full disk that makes room for the change of the database. */
change_outcome change_remove(scheduler *s, job *j, const change_terms *terms, error *err)
{
    (void)terms;
    if (j->state != JOB_RUNNING)
        return made_if(leftovers_delete_folder(s->service, j->id, err) &&
                       scheduler_remove(s, j->id, err));
    fail(err, "job %" PRId64 " is running; cancel it first", j->id);
    return CHANGE_REFUSED;
}
