/* Hands over to the server, which is a program of its own; serve_main.c reads the options. */
#include "cli/command.h"

#include "base/path.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

/* The server cannot tell from its own place where clmhost and the installed plugins are. So its
 * words are clmhost's path, the user's arguments, and a --plugin-dir for each usual folder. */
static void become_server(char **arguments, pool *memory, error *err)
{
    places programs = {0}, plugins = {0};
    places_add_for_programs(&programs, memory);
    places_add_for_plugins(&plugins, memory);
    const char *server = places_find(&programs, memory, "clmhost-daemon", "", err);
    if (!server)
        return;
    char self[PATH_MAX] = "";
    size_t count = 0;
    while (arguments[count])
        count++;
    const char **words = pool_take(memory, count + plugins.count + 3, sizeof *words), **end = words;
    *end++ = server;
    *end++ = self;
    while (*arguments)
        *end++ = *arguments++;
    for (size_t i = 0; i < plugins.count; i++)
        if (path_is_folder(plugins.folders[i]))
            *end++ = pool_print(memory, "--plugin-dir=%s", plugins.folders[i]);
    if (readlink("/proc/self/exe", self, sizeof self - 1) > 0)
        execv(server, (char **)words);
    fail(err, "cannot start %s: %s", server, strerror(errno));
}

static int serve_main(char **arguments)
{
    pool memory = {0};
    error err;
    become_server(arguments, &memory, &err);
    pool_free(&memory);
    return command_refuse(&err);
}

const command serve_command = {
    "serve",
    "[--socket PATH] [--state DIR] [--plugin-dir DIR]... [--cores N] [--queue N]\n"
    "                     [--time-limit T] [--memory-limit M] [--setup-limit T] [--grace SECONDS]\n"
    "                     [--allow-commands]",
    "Run the daemon, which keeps a queue of jobs",
    "  --socket PATH     where to listen; $CLM_SOCKET or $XDG_RUNTIME_DIR/clmhost.sock by default\n"
    "  --state DIR       where jobs and results are kept; ~/.local/state/clmhost by default\n"
    "  --plugin-dir DIR  a folder of plugins and priors, tried before CLM_PLUGIN_PATH and the\n"
    "                    installed ones\n"
    "  --allow-commands  let jobs use command.so and Python files. Whoever can reach the socket\n"
    "                    can then run any program as you\n"
    "  --cores N         the threads of all running jobs together; all cores by default\n"
    "  --queue N         the most jobs that may wait; 10000 by default\n"
    "  --time-limit T    for jobs that name none: seconds, or a time such as 30m or 2h\n"
    "  --memory-limit M  for jobs that name none: MiB, or a size such as 2G\n"
    "  --setup-limit T   how long a job with a shorter time limit may take to set up; 10m by\n"
    "                    default\n"
    "  --grace SECONDS   how long a job that is told to stop may take to save; 5 by default\n"
    "\n"
    "It stays in the foreground. SIGTERM or Ctrl-C saves the running jobs and ends it; they go on\n"
    "at the next start.\n",
    serve_main};
