#include "base/quota.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The process's place in the one hierarchy that controls CPU time. */
typedef struct group {
    bool unified; /* cgroup v2 */
    char path[PATH_MAX];
} group;

static FILE *open_in(const char *folder, const char *name)
{
    char path[2 * PATH_MAX + NAME_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return fopen(path, "re");
}

static bool lists_cpu(char *controllers)
{
    for (const char *name; (name = strsep(&controllers, ",\n"));)
        if (strcmp(name, "cpu") == 0)
            return true;
    return false;
}

/* Lines are "4:cpu,cpuacct:/path" or "0::/path". Where both exist, the first kind holds. */
static bool find_group(const char *process, group *g)
{
    FILE *file = open_in(process, "cgroup");
    if (!file)
        return false;
    bool found = false;
    char *line = NULL;
    for (size_t room = 0; (!found || g->unified) && getline(&line, &room, file) > 0;) {
        char *rest = line;
        strsep(&rest, ":");
        char *controllers = strsep(&rest, ":");
        const bool unified = rest && !*controllers;
        if (unified || (rest && lists_cpu(controllers))) {
            found = true;
            g->unified = unified;
            snprintf(g->path, sizeof g->path, "%s", strsep(&rest, "\n"));
        }
    }
    free(line);
    fclose(file);
    return found;
}

/* Up to two numbers from the file; "max" and -1, which mean no limit, give none above 0. */
static void read_numbers(const char *folder, const char *name, long *first, long *second)
{
    FILE *file = open_in(folder, name);
    char text[64] = "", *end = NULL;
    if (file && !fgets(text, sizeof text, file))
        *text = '\0';
    if (file)
        fclose(file);
    *first = strtol(text, &end, 10);
    if (second)
        *second = strtol(end, NULL, 10);
}

static double own_quota(const char *folder, bool unified)
{
    long quota = 0, period = 0;
    read_numbers(folder, unified ? "cpu.max" : "cpu.cfs_quota_us", &quota, &period);
    if (!unified && quota > 0)
        read_numbers(folder, "cpu.cfs_period_us", &period, NULL);
    return quota > 0 && period > 0 ? (double)quota / (double)period : INFINITY;
}

/* The kernel writes a space in a path as \040. */
static void unescape(char *text)
{
    char *to = text;
    for (const char *from = text; *from; to++) {
        const bool octal = *from == '\\' && strspn(from + 1, "01234567") >= 3;
        *to = (char)(octal ? (from[1] - '0') * 64 + (from[2] - '0') * 8 + from[3] - '0' : *from);
        from += octal ? 4 : 1;
    }
    *to = '\0';
}

/* A mount shows the groups from `root` down. A group outside it is known only by the mount's top.
 */
static double quota_under(const char *mount, const char *root, const group *g)
{
    const size_t hidden = strcmp(root, "/") == 0 ? 0 : strlen(root);
    const bool inside = strncmp(g->path, root, hidden) == 0 && g->path[hidden] == '/' &&
                        strcmp(g->path, "/") != 0 && !strstr(g->path, "/../");
    char folder[2 * PATH_MAX];
    snprintf(folder, sizeof folder, "%s%s", mount, inside ? g->path + hidden : "");
    double least = own_quota(folder, g->unified);
    for (char *slash; (slash = strrchr(folder, '/')) && slash >= folder + strlen(mount);) {
        *slash = '\0';
        least = fmin(least, own_quota(folder, g->unified));
    }
    return least;
}

/* "id parent device root mount options... - type source controllers" */
static double quota_by_mount(char *line, const group *g)
{
    char *kind = strstr(line, g->unified ? " - cgroup2 " : " - cgroup ");
    if (!kind || (!g->unified && !lists_cpu(strrchr(kind, ' ') + 1)))
        return INFINITY;
    for (int skipped = 0; skipped < 3; skipped++)
        strsep(&line, " ");
    char *root = strsep(&line, " "), *mount = strsep(&line, " ");
    if (!mount)
        return INFINITY;
    unescape(root);
    unescape(mount);
    return quota_under(mount, root, g);
}

double quota_of_cores(const char *process)
{
    group g;
    FILE *mounts = find_group(process, &g) ? open_in(process, "mountinfo") : NULL;
    if (!mounts)
        return INFINITY;
    double least = INFINITY;
    char *line = NULL;
    for (size_t room = 0; getline(&line, &room, mounts) > 0;)
        least = fmin(least, quota_by_mount(line, &g));
    free(line);
    fclose(mounts);
    return least;
}
