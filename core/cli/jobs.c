#include "cli/inquiry.h"

#include <math.h>

static void show_table(const json_t *answer)
{
    const json_t *jobs = json_object_get(answer, "jobs");
    printf("%6s  %-9s  %18s  %12s  %9s  %s\n", "id", "state", "energy", "evaluations", "seconds",
           "job");
    for (size_t i = 0; i < json_array_size(jobs); i++) {
        const json_t *job = json_array_get(jobs, i);
        const char *label = wire_get_text(job, "label");
        char energy[32] = "-";
        if (isfinite(wire_get_number(job, "fun")))
            snprintf(energy, sizeof energy, "%.12g", wire_get_number(job, "fun"));
        printf("%6.0f  %-9s  %18s  %12.0f  %9.2f  %s%s%s\n", wire_get_number(job, "id"),
               wire_get_text(job, "state"), energy, wire_get_number(job, "nfev"),
               wire_get_number(job, "seconds"), wire_get_text(job, "plugin"),
               label && *label ? " " : "", label);
    }
}

static int jobs_main(char **arguments)
{
    inquiry q = {0};
    const argument known[] = {INQUIRY_OPTIONS(q), {0}};
    if (!inquiry_parse(&q, arguments, known, NULL))
        return command_refuse(&q.err);
    return inquiry_finish(&q, inquiry_ask(&q, "GET", "", NULL), show_table);
}

const command jobs_command = {"jobs", "[--socket PATH] [--json]", "List the daemon's jobs",
                              INQUIRY_HELP, jobs_main};
