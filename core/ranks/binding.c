#include "ranks/binding.h"

#include "base/cpu.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A setting of Open MPI 4 or 5 that places ranks, as "NAME=value" or as a word of a command. */
static bool asks_for_binding(const char *word)
{
    static const char *const signs[] = {"bind-to",  "bind_to",  "bindto",  "binding_policy",
                                        "cpu-list", "cpu_list", "cpu-set", "cpu_set",
                                        "rankfile", ":pe=",     "pe-list", "cpus-per-"};
    for (size_t i = 0; i < sizeof signs / sizeof *signs; i++)
        if (strcasestr(word, signs[i]))
            return true;
    return false;
}

static bool asked_in_environment(void)
{
    for (char **entry = environ; *entry; entry++)
        if ((strncmp(*entry, "OMPI_MCA_", 9) == 0 || strncmp(*entry, "PRTE_MCA_", 9) == 0) &&
            asks_for_binding(*entry))
            return true;
    return false;
}

/* Open MPI 5 does not hand its options on to the ranks. */
static bool asked_of_launcher(void)
{
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/cmdline", (int)getppid());
    FILE *file = fopen(path, "re");
    if (!file)
        return false;
    bool asked = false;
    char *word = NULL;
    for (size_t room = 0; !asked && getdelim(&word, &room, '\0', file) > 0;)
        asked = asks_for_binding(word);
    free(word);
    fclose(file);
    return asked;
}

/* Unasked, Open MPI binds a rank to one core or socket, however many are left idle by that. Such a
 * rank takes the launcher's own cores. Only the ranks on mpirun's machine see its options, so a
 * binding stays if any rank knows that it was asked for. */
static void widen_default_binding(const transport *t)
{
    const char *neighbours = getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
    const bool known_here = !neighbours || asked_in_environment() || asked_of_launcher();
    const bool stays = t ? t->true_anywhere(known_here) : known_here;
    cpu_set_t own, launcher;
    if (!stays && neighbours && sched_getaffinity(0, sizeof own, &own) == 0 &&
        sched_getaffinity(getppid(), sizeof launcher, &launcher) == 0 &&
        CPU_COUNT(&own) * strtol(neighbours, NULL, 10) < CPU_COUNT(&launcher))
        sched_setaffinity(0, sizeof launcher, &launcher);
}

/* Each core is divided among the ranks that may run on it. */
static void share_cores(const transport *t)
{
    cpu_set_t own;
    cpu_mask(&own);
    int users[CPU_SETSIZE + 1] = {[CPU_SETSIZE] = 1}; /* of each core, and of the machine */
    for (int core = 0; core < CPU_SETSIZE; core++)
        users[core] = CPU_ISSET(core, &own) != 0;
    t->sum_on_machine(users, CPU_SETSIZE + 1);
    double share = 0;
    for (int core = 0; core < CPU_SETSIZE; core++)
        share += CPU_ISSET(core, &own) ? 1.0 / users[core] : 0;
    cpu_share((size_t)users[CPU_SETSIZE], (size_t)(share + 1e-6));
}

void binding_settle(const transport *t)
{
    widen_default_binding(t);
    if (t)
        share_cores(t);
}
