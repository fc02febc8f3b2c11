#include "daemon/worker.h"

#include "base/path.h"
#include "daemon/obstacle.h"
#include "daemon/order.h"
#include "daemon/wire.h"
#include "daemon/worker_check.h"
#include "process/drive.h"

#include <errno.h>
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
    const glimpse now = {so_far->success ? so_far->fun : NAN, so_far->seconds, so_far->nfev, saved};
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

static bool print_into(const char *path, error *err)
{
    folder f;
    if (!folder_open(&f, path, err))
        return false;
    const int summary = openat(f.handle, SUMMARY_FILE, O_WRONLY | O_CREAT | O_TRUNC, 0666);
    if (summary >= 0) {
        dup2(summary, STDOUT_FILENO);
        close(summary);
    } else {
        fail(err, "cannot write %s/%s: %s", path, SUMMARY_FILE, strerror(errno));
    }
    folder_close(&f);
    return summary >= 0;
}

static int report_hindrance(const error *err)
{
    fprintf(stderr, "clmhost: %s\n", err->message);
    return EXIT_HINDERED;
}

static void take_notes(task_request *request, pool *memory)
{
    const size_t mark = strlen(NOTE_MARK);
    char *lines = wire_restored(request->conf_text, memory);
    for (size_t i = 0; i < MAX_NOTES && lines && strncmp(lines, NOTE_MARK, mark) == 0; i++)
        request->notes[i] = strsep(&lines, "\n") + mark;
}

/* An INI file is text, but a path is bytes. So a value that is not UTF-8 becomes an override. */
static void take_settings(const char *bytes, const char *state, task_request *request, pool *memory)
{
    json_t *text = wire_exact(bytes);
    request->conf = SETTINGS_FILE;
    request->conf_text = pool_print(memory, "%s", text ? json_string_value(text) : bytes);
    request->conf_size = strlen(request->conf_text);
    request->conf_folder = request->folder = state;
    json_decref(text);
    ini settings = {.memory = memory};
    error ignored;
    if (strcmp(request->conf_text, bytes) != 0)
        ini_read(&settings, request->conf, state, request->conf_text, request->conf_size, &ignored);
    for (const ini_entry *e = settings.first; e; e = e->next) {
        const char *restored = e->key ? wire_restored(e->value, memory) : NULL;
        if (restored && strcmp(restored, e->value) != 0 && request->override_count < MAX_OVERRIDES)
            request->overrides[request->override_count++] =
                pool_print(memory, "%s.%s=%s", e->section, e->key, restored);
    }
}

static int run_job(const json_t *job, const char *state, task_request *request, pool *memory)
{
    take_settings(wire_get_text(job, "settings"), state, request, memory);
    take_notes(request, memory);
    request->threads = wire_get_text(job, "threads");
    const drive_options options = {
        {wire_get_text(job, "out"), EARLIER_RESUME, .settings_kept = true},
        .quiet = true,
        .watcher = tell_daemon};
    wait_for_folder(options.run.folder);
    error err;
    if (!print_into(options.run.folder, &err))
        return report_hindrance(&err);
    const int status = drive(request, &options);
    const bool hindered =
        status == EXIT_BAD_INPUT && obstacle_find(request, options.run.folder, &err);
    return hindered ? report_hindrance(&err) : status;
}

static int obey(const json_t *order, pool *memory)
{
    const json_t *listed = json_object_get(order, "plugin_folders");
    const char **folders = pool_take(memory, json_array_size(listed) + 1, sizeof *folders);
    for (size_t i = 0; i < json_array_size(listed); i++)
        folders[i] = json_string_value(json_array_get(listed, i));
    task_request request = {.plugin_folders = folders,
                            .allow_commands =
                                json_is_true(json_object_get(order, "allow_commands"))};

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
    wire_restore(order);
    int status = EXIT_HINDERED;
    if (wire_get_number(order, "format") == ORDER_FORMAT)
        status = obey(order, &memory);
    else
        fputs("clmhost: the program was replaced while the daemon ran; restart it\n", stderr);
    json_decref(order);
    pool_free(&memory);
    return status;
}
