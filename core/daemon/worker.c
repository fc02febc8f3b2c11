#include "daemon/worker.h"

#include "base/path.h"
#include "daemon/order.h"
#include "daemon/wire.h"
#include "daemon/worker_check.h"
#include "process/drive.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

/* The child of a daemon that was killed may take a moment to go, if it was waiting for the disk. */
enum { FOLDER_TRIES = 1000, FOLDER_PAUSE_MICROSECONDS = 10000 };

/* When the daemon dies its end of the lifeline closes, and the kernel then kills this process's
 * whole group: the programs that a plugin started too. */
static bool tie_to_daemon(void)
{
    struct pollfd lifeline = {LIFELINE_DESCRIPTOR, POLLIN, 0};
    return getpgrp() == getpid() && prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 &&
           fcntl(GLIMPSE_DESCRIPTOR, F_SETFD, FD_CLOEXEC) == 0 &&
           fcntl(lifeline.fd, F_SETOWN, -getpid()) == 0 &&
           fcntl(lifeline.fd, F_SETSIG, SIGKILL) == 0 &&
           fcntl(lifeline.fd, F_SETFL, O_ASYNC) == 0 && poll(&lifeline, 1, 0) == 0;
}

/* If the machine runs out of memory, the kernel should pick a job and not the daemon. */
static void volunteer_for_eviction(void)
{
    FILE *score = fopen("/proc/self/oom_score_adj", "we");
    if (score) {
        fputs("500", score);
        fclose(score);
    }
}

static void tell_daemon(const result *so_far, bool saved)
{
    const glimpse now = {so_far->fun, so_far->seconds, so_far->nfev, saved};
    const ssize_t written = write(GLIMPSE_DESCRIPTOR, &now, sizeof now);
    (void)written;
}

static void wait_for_folder(const char *path)
{
    folder f;
    error ignored;
    if (!folder_visit(&f, path, &ignored))
        return;
    for (int tries = 0; tries < FOLDER_TRIES && folder_in_use(&f); tries++)
        usleep(FOLDER_PAUSE_MICROSECONDS);
    folder_close(&f);
}

/* A fault of the folder is left for the run to name. */
static void print_into(const char *path)
{
    folder f;
    error ignored;
    if (!folder_open(&f, path, &ignored))
        return;
    const int summary = openat(f.handle, SUMMARY_FILE, O_WRONLY | O_CREAT | O_TRUNC, 0666);
    if (summary >= 0) {
        dup2(summary, STDOUT_FILENO);
        close(summary);
    }
    folder_close(&f);
}

static void take_notes(task_request *request, pool *memory)
{
    const size_t mark = strlen(NOTE_MARK);
    char *lines = pool_print(memory, "%s", request->conf_text);
    for (size_t i = 0; i < MAX_NOTES && lines && strncmp(lines, NOTE_MARK, mark) == 0; i++)
        request->notes[i] = strsep(&lines, "\n") + mark;
}

static int run_job(const json_t *job, const char *state, task_request *request, pool *memory)
{
    request->conf = SETTINGS_FILE;
    request->conf_text = wire_get_text(job, "settings");
    request->conf_size = strlen(request->conf_text);
    request->conf_folder = state;
    take_notes(request, memory);
    request->threads = wire_get_text(job, "threads");
    const drive_options options = {
        {wire_get_text(job, "out"), EARLIER_RESUME, .settings_kept = true},
        .quiet = true,
        .watcher = tell_daemon};
    wait_for_folder(options.run.folder);
    print_into(options.run.folder);
    return drive(request, &options);
}

static int obey(const json_t *order, pool *memory)
{
    const json_t *listed = json_object_get(order, "plugin_folders");
    const char **folders = pool_take(memory, json_array_size(listed) + 1, sizeof *folders);
    for (size_t i = 0; i < json_array_size(listed); i++)
        folders[i] = json_string_value(json_array_get(listed, i));
    task_request request = {.plugin_folders = folders};

    const char *state = wire_get_text(order, "state");
    const json_t *job = json_object_get(order, "job");
    const json_t *submission = json_object_get(order, "submission");
    /* A plugin that opens files of its own finds them as it would from the user's shell. */
    const char *folder = wire_get_text(job ? job : submission, "folder");
    if ((!folder || chdir(folder) != 0) && chdir(state) != 0) {
        fprintf(stderr, "clmhost: the state folder %s is gone\n", state);
        return EXIT_HINDERED;
    }
    return job ? run_job(job, state, &request, memory) : worker_check(submission, state, &request);
}

int worker_main(void)
{
    if (!tie_to_daemon()) {
        fputs("clmhost: only `clmhost serve` can start " CHILD_COMMAND "\n", stderr);
        return EXIT_BAD_INPUT;
    }
    volunteer_for_eviction();
    pool memory = {0};
    json_t *order = json_loadf(stdin, 0, NULL);
    int status = EXIT_HINDERED;
    if (wire_get_number(order, "format") == ORDER_FORMAT)
        status = obey(order, &memory);
    else
        fputs("clmhost: the program was replaced while the daemon ran; restart it\n", stderr);
    json_decref(order);
    pool_free(&memory);
    return status;
}
