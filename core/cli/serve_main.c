/* The main function of clmhost-daemon, which `clmhost serve` starts. */
#include "cli/command.h"

#include "base/path.h"
#include "base/text.h"
#include "daemon/server.h"

#include <sched.h>
#include <string.h>
#include <unistd.h>

enum { USUAL_QUEUE = 10000, LONGEST_QUEUE = 1000000, USUAL_GRACE_SECONDS = 5 };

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

static int64_t usable_cores(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : MAX_THREADS;
}

/* The paths go to children and clients in JSON. */
static bool check_path(const char *path, error *err)
{
    json_t *as_json = json_string(path);
    const bool plain = as_json != NULL;
    json_decref(as_json);
    return plain || fail(err, "%s: the daemon needs a path in UTF-8", path);
}

static bool add_plugin_folders(service *s, const char **given, pool *memory, error *err)
{
    places folders = {0};
    for (; *given; given++) {
        places_add(&folders, memory, *given);
        if (!path_is_folder(path_absolute(memory, NULL, *given)))
            return fail(err, "--plugin-dir: %s is not a folder", *given);
    }
    for (size_t i = 0; i < folders.count; i++) {
        if (!check_path(folders.folders[i], err))
            return false;
        json_array_append_new(s->plugin_folders, json_string(folders.folders[i]));
    }
    return true;
}

static bool parse(char **arguments, size_t count, service *s, struct sockaddr_un *address,
                  pool *memory, error *err)
{
    const char *socket = NULL, *state = NULL, *cores = NULL, *queue = NULL, *grace = NULL;
    const char *time_limit = NULL, *memory_limit = NULL;
    const char **folders = pool_take(memory, count + 1, sizeof *folders);
    const argument known[] = {{"--socket", .text = &socket},
                              {"--state", .text = &state},
                              {"--plugin-dir", .text = folders, .count = &(size_t){0}},
                              {"--cores", .text = &cores},
                              {"--queue", .text = &queue},
                              {"--time-limit", .text = &time_limit},
                              {"--memory-limit", .text = &memory_limit},
                              {"--grace", .text = &grace},
                              {0}};
    return arguments_parse(arguments, known, NULL, err) &&
           parse_count("--cores", cores, MAX_THREADS, &s->cores, err) &&
           parse_count("--queue", queue, LONGEST_QUEUE, &s->queue_limit, err) &&
           allowance_parse(time_limit, memory_limit, &s->allowed, err) &&
           (!grace || (text_to_real(grace, strlen(grace), &s->grace) && s->grace >= 0) ||
            fail(err, "--grace takes a number of seconds, not %s", grace)) &&
           add_plugin_folders(s, folders, memory, err) && address_of_socket(socket, address, err) &&
           (s->state = address_of_state(state, memory, err)) && check_path(s->state, err);
}

int main(int count, char **words)
{
    if (count < 2 || words[1][0] != '/') {
        fputs("clmhost: start the daemon with `clmhost serve`\n", stderr);
        return EXIT_BAD_INPUT;
    }
    service s = {.program = words[1],
                 .plugin_folders = json_array(),
                 .cores = usable_cores(),
                 .queue_limit = USUAL_QUEUE,
                 .grace = USUAL_GRACE_SECONDS};
    struct sockaddr_un address;
    pool memory = {0};
    error err;
    const bool served = parse(words + 2, (size_t)count, &s, &address, &memory, &err) &&
                        server_run(&s, &address, &err);
    json_decref(s.plugin_folders);
    pool_free(&memory);
    return served ? EXIT_OK : command_refuse(&err);
}
