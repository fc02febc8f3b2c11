/* The main function of clmhost-daemon, which `clmhost serve` starts. */
#include "cli/command.h"

#include "base/cpu.h"
#include "base/path.h"
#include "base/text.h"
#include "daemon/server.h"
#include "process/owner.h"

#include <stdlib.h>
#include <string.h>

enum {
    USUAL_QUEUE = 10000,
    LONGEST_QUEUE = 1000000,
    USUAL_GRACE_SECONDS = 5,
    USUAL_SETUP_SECONDS = 600
};

/* Leaves the number as it is if there is no text. */
static bool parse_count(const char *option, const char *text, int most, int64_t *number, error *err)
{
    uint64_t given = 0;
    if (!text)
        return true;
    if (!text_to_count(text, strlen(text), &given) || given < 1 || given > (uint64_t)most)
        return fail(err, "%s takes a whole number from 1 to %d, not %s", option, most, text);
    *number = (int64_t)given;
    return true;
}

/* OMP_NUM_THREADS is meant for each job, and not for all of them together. */
static int64_t usable_cores(pool *memory)
{
    static const char name[] = "OMP_NUM_THREADS";
    const char *given = getenv(name);
    const char *for_jobs = given ? pool_print(memory, "%s", given) : NULL;
    unsetenv(name);
    const size_t cores = cpu_cores();
    if (for_jobs)
        setenv(name, for_jobs, true);
    return (int64_t)cores;
}

static bool add_plugin_folders(service *s, const char **given, pool *memory, error *err)
{
    places folders = {0};
    for (; *given; given++) {
        places_add(&folders, memory, *given);
        if (!path_is_folder(path_absolute(memory, NULL, *given)))
            return fail(err, "--plugin-dir: %s is not a folder", *given);
    }
    for (size_t i = 0; i < folders.count; i++)
        json_array_append_new(s->plugin_folders, json_string_nocheck(folders.folders[i]));
    return true;
}

static bool parse(char **arguments, size_t count, service *s, struct sockaddr_un *address,
                  pool *memory, error *err)
{
    const char *socket = NULL, *state = NULL, *cores = NULL, *queue = NULL, *grace = NULL;
    const char *time_limit = NULL, *memory_limit = NULL, *setup_limit = NULL;
    const char **folders = pool_take(memory, count + 1, sizeof *folders);
    const argument known[] = {{"--socket", .text = &socket},
                              {"--state", .text = &state},
                              {"--plugin-dir", .text = folders, .count = &(size_t){0}},
                              {"--allow-commands", .flag = &s->allow_commands},
                              {"--cores", .text = &cores},
                              {"--queue", .text = &queue},
                              {"--time-limit", .text = &time_limit},
                              {"--memory-limit", .text = &memory_limit},
                              {"--setup-limit", .text = &setup_limit},
                              {"--grace", .text = &grace},
                              {0}};
    return arguments_parse(arguments, known, NULL, err) &&
           parse_count("--cores", cores, MAX_THREADS, &s->cores, err) &&
           parse_count("--queue", queue, LONGEST_QUEUE, &s->queue_limit, err) &&
           allowance_parse(time_limit, memory_limit, &s->allowed, err) &&
           (!setup_limit ||
            allowance_parse_time("--setup-limit", setup_limit, &s->setup_seconds, err)) &&
           (!grace || (text_to_real(grace, strlen(grace), &s->grace) && s->grace >= 0) ||
            fail(err, "--grace takes a number of seconds, not %s", grace)) &&
           add_plugin_folders(s, folders, memory, err) && address_of_socket(socket, address, err) &&
           (s->state = address_of_state(state, memory, err));
}

int main(int count, char **words)
{
    if (count < 2 || words[1][0] != '/') {
        fputs("clmhost: start the daemon with `clmhost serve`\n", stderr);
        return EXIT_BAD_INPUT;
    }
    owner_end_without_memory();
    pool memory = {0};
    service s = {.program = words[1],
                 .plugin_folders = json_array(),
                 .cores = usable_cores(&memory),
                 .queue_limit = USUAL_QUEUE,
                 .setup_seconds = USUAL_SETUP_SECONDS,
                 .grace = USUAL_GRACE_SECONDS};
    struct sockaddr_un address;
    error err;
    const bool served = parse(words + 2, (size_t)count, &s, &address, &memory, &err) &&
                        server_run(&s, &address, &err);
    json_decref(s.plugin_folders);
    pool_free(&memory);
    return served ? EXIT_OK : command_refuse(&err);
}
