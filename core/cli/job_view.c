#include "cli/job_view.h"

#include "daemon/wire.h"

#include <math.h>

/* The plugin and the label. */
static const char *name_of(const json_t *job, pool *memory)
{
    const char *label = wire_get_text(job, "label");
    return wire_one_line(pool_print(memory, "%s%s%s", wire_get_text(job, "plugin"),
                                    label && *label ? " " : "", label ? label : ""),
                         memory);
}

/* Hours, minutes and seconds. */
static const char *elapsed_of(const json_t *job, pool *memory)
{
    const double seconds = round(wire_get_number(job, "elapsed"));
    if (isnan(seconds))
        return "-";
    const long whole = (long)fmax(seconds, 0);
    return pool_print(memory, "%ld:%02ld:%02ld", whole / 3600, whole / 60 % 60, whole % 60);
}

static void show_details(const json_t *job)
{
    pool memory = {0};
    const char *reason = wire_get_text(job, "reason"), *hitch = wire_get_text(job, "waiting_for");
    const double fun = wire_get_number(job, "fun");
    printf("job       %.0f: %s\n", wire_get_number(job, "id"), name_of(job, &memory));
    printf("state     %s%s%s\n", wire_get_text(job, "state"), reason ? ": " : "",
           reason ? reason : "");
    if (hitch)
        printf("waiting   %s\n", hitch);
    if (isfinite(fun))
        printf("energy    %.12g\n", fun);
    printf("cost      %.0f evaluations in %.2f s\n", wire_get_number(job, "nfev"),
           wire_get_number(job, "seconds"));
    if (isfinite(wire_get_number(job, "elapsed")))
        printf("elapsed   %s\n", elapsed_of(job, &memory));
    if (wire_get_number(job, "starts") > 0)
        printf("saved in  %s\n", wire_get_text(job, "out"));
    pool_free(&memory);
}

void job_view_details(const json_t *answer)
{
    const json_t *jobs = json_object_get(answer, "jobs");
    if (!jobs)
        show_details(answer);
    for (size_t i = 0; i < json_array_size(jobs); i++) {
        fputs(i ? "\n" : "", stdout);
        show_details(json_array_get(jobs, i));
    }
}

void job_view_table(const json_t *answer)
{
    const json_t *jobs = json_object_get(answer, "jobs"), *held_up = NULL;
    printf("%6s  %-9s  %18s  %12s  %9s  %9s  %s\n", "id", "state", "energy", "evaluations",
           "seconds", "elapsed", "job");
    for (size_t i = 0; i < json_array_size(jobs); i++) {
        const json_t *job = json_array_get(jobs, i);
        const double fun = wire_get_number(job, "fun");
        pool memory = {0};
        printf("%6.0f  %-9s  %18s  %12.0f  %9.2f  %9s  %s\n", wire_get_number(job, "id"),
               wire_get_text(job, "state"), isfinite(fun) ? pool_print(&memory, "%.12g", fun) : "-",
               wire_get_number(job, "nfev"), wire_get_number(job, "seconds"),
               elapsed_of(job, &memory), name_of(job, &memory));
        pool_free(&memory);
        if (!held_up && wire_get_text(job, "waiting_for"))
            held_up = job;
    }
    fflush(stdout);
    if (held_up)
        fprintf(stderr, "clmhost: job %.0f waits: %s\n", wire_get_number(held_up, "id"),
                wire_get_text(held_up, "waiting_for"));
}
