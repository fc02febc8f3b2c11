#include "daemon/job.h"

#include "daemon/wire.h"

#include <inttypes.h>
#include <string.h>
#include <time.h>

static const char *const state_names[JOB_STATE_COUNT] = {"queued", "running", "done", "failed",
                                                         "cancelled"};

const char *job_state_name(job_state state) { return state_names[state]; }

job_state job_state_named(const char *name)
{
    job_state state = 0;
    while (state < JOB_STATE_COUNT && strcmp(state_names[state], name) != 0)
        state++;
    return state;
}

bool job_ran_out_of_time(const job *j)
{
    return j->reason && strncmp(j->reason, JOB_OVER_TIME, strlen(JOB_OVER_TIME)) == 0;
}

double job_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double job_elapsed(const job *j)
{
    return (job_has_ended(j) ? j->ended : job_clock()) - j->started;
}

const char *job_out(int64_t id, const char *state, pool *memory)
{
    return pool_print(memory, "%s/jobs/%" PRId64, state, id);
}

void job_write_json(const job *j, const char *state, FILE *out)
{
    pool memory = {0};
    json_t *fields = json_object();
    json_object_set_new(fields, "state", wire_string(job_state_name(j->state)));
    json_object_set_new(fields, "reason", wire_string(j->reason));
    json_object_set_new(fields, "waiting_for", wire_string(j->waiting_for));
    json_object_set_new(fields, "fun", wire_real(j->progress.fun));
    json_object_set_new(fields, "nfev", json_integer((json_int_t)j->progress.nfev));
    json_object_set_new(fields, "seconds", wire_real(j->progress.seconds));
    json_object_set_new(fields, "elapsed", wire_real(job_elapsed(j)));
    json_object_set_new(fields, "has_result", json_boolean(job_has_result(j)));
    json_object_set_new(fields, "plugin", wire_string(j->plugin));
    json_object_set_new(fields, "label", wire_string(j->label));
    json_object_set_new(fields, "threads", json_integer(j->threads));
    json_object_set_new(fields, "time_limit", wire_real(j->allowed.seconds));
    json_object_set_new(fields, "memory_limit", wire_real(j->allowed.mebibytes));
    json_object_set_new(fields, "starts", json_integer(j->starts));
    json_object_set_new(fields, "submitted", wire_real(j->submitted));
    json_object_set_new(fields, "started", wire_real(j->started));
    json_object_set_new(fields, "ended", wire_real(j->ended));
    json_object_set_new(fields, "out", wire_exact(job_out(j->id, state, &memory)));
    /* Jansson's integers are signed, and a seed needs all 64 bits. */
    fprintf(out, "{\"id\": %" PRId64 ", \"seed\": %s, ", j->id, j->seed);
    json_dumpf(fields, out, JSON_EMBED);
    fputc('}', out);
    json_decref(fields);
    pool_free(&memory);
}
