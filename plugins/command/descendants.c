#include "descendants.h"

#include <dirent.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

void descendants_adopt(void) { prctl(PR_SET_CHILD_SUBREAPER, 1); }

/* The line is "pid (name) state parent ...", and the name may hold anything. */
static pid_t parent_of(pid_t pid)
{
    char path[32], line[256] = "";
    snprintf(path, sizeof path, "/proc/%d/stat", (int)pid);
    FILE *file = fopen(path, "re");
    if (!file)
        return 0;
    const char *rest = fread(line, 1, sizeof line - 1, file) > 0 ? strrchr(line, ')') : NULL;
    fclose(file);
    return rest && strlen(rest) > strlen(") S") ? (pid_t)strtol(rest + strlen(") S"), NULL, 10) : 0;
}

/* A child's id cannot pass to another process until we reap it. Returns how many were killed. */
static int end_children(void)
{
    DIR *processes = opendir("/proc");
    if (!processes)
        return 0;
    int ended = 0;
    for (const struct dirent *entry; (entry = readdir(processes));) {
        const pid_t pid = (pid_t)strtol(entry->d_name, NULL, 10);
        if (pid > 0 && parent_of(pid) == getpid() && kill(pid, SIGKILL) == 0)
            ended += waitpid(pid, NULL, 0) == pid;
    }
    closedir(processes);
    return ended;
}

void descendants_end(void)
{
    pid_t reaped = 0;
    do
        reaped = waitpid(-1, NULL, WNOHANG);
    while (reaped > 0 || (reaped == 0 && end_children() > 0));
}
