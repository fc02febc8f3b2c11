#include "environment.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void unset_all(const char *prefix)
{
    char **kept = environ;
    for (char **entry = environ; entry && *entry; entry++)
        if (strncmp(*entry, prefix, strlen(prefix)) != 0)
            *kept++ = *entry;
    if (kept)
        *kept = NULL;
}

/* Points are written with a decimal point, and answers must be. The rest of the locale stays. */
static void choose_decimal_point(void)
{
    const char *all = getenv("LC_ALL");
    if (all && *all) {
        setenv("LANG", all, true);
        unset_all("LC_");
    }
    setenv("LC_NUMERIC", "C", true);
}

/* A program that uses MPI would otherwise take itself for one of the host's ranks. */
static void forget_launcher(void)
{
    static const char *const prefixes[] = {
        "OMPI_COMM_WORLD_", "OMPI_MCA_ess",   "OMPI_MCA_orte_", "OMPI_MCA_pmix",
        "OMPI_APP_",        "OMPI_UNIVERSE_", "PMIX_",          "PMI_"};
    if (!getenv("PMIX_RANK") && !getenv("PMI_RANK"))
        return;
    for (size_t i = 0; i < sizeof prefixes / sizeof *prefixes; i++)
        unset_all(prefixes[i]);
}

void environment_prepare(const char *folder, const char *scratch)
{
    choose_decimal_point();
    forget_launcher();
    /* Every core has a worker already, and a threaded BLAS rounds by its number of threads. */
    setenv("OMP_NUM_THREADS", "1", false);
    setenv("TERM", "dumb", true);
    setenv("CLM_FOLDER", folder, true);
    setenv("CLM_SCRATCH", scratch, true);
    unsetenv("PWD");
}
