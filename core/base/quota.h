/* The CPU time that a container or a service may use, as its control groups limit it. */
#pragma once

/* In cores, or infinity: the least quota of the process's group and of all visible groups above it,
 * in cgroup v1 or v2. `process` is a folder like /proc/self, with `cgroup` and `mountinfo`. */
double quota_of_cores(const char *process);
