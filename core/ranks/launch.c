#include "ranks/launch.h"

#include "base/install.h"
#include "base/path.h"
#include "ranks/binding.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Long enough for a machine that swaps, short beside a job's time limit. */
static const double USUAL_TIMEOUT = 60;

static const char *variable(const char *name)
{
    const char *text = getenv(name);
    return text ? text : "";
}

static long number_in(const char *name) { return strtol(variable(name), NULL, 10); }

/* What Open MPI's mpirun, a launcher that speaks PMI, or srun with PMIx says; else 0. */
static long launched_ranks(void)
{
    if (getenv("OMPI_COMM_WORLD_SIZE"))
        return number_in("OMPI_COMM_WORLD_SIZE");
    if (getenv("PMI_SIZE"))
        return number_in("PMI_SIZE");
    return getenv("PMIX_RANK") ? number_in("SLURM_STEP_NUM_TASKS") : 0;
}

static const transport *load_transport(error *err)
{
    pool memory = {0};
    const char *path = path_of_module(&memory, "mpi.so");
    const bool exists = path_exists(path);
    /* Global, since MPI's own modules look for its symbols. */
    void *module = exists ? dlopen(path, RTLD_NOW | RTLD_GLOBAL) : NULL;
    const transport *t = module ? dlsym(module, TRANSPORT_SYMBOL) : NULL;
    const bool fits = t && strcmp(t->version, PROGRAM_VERSION) == 0;
    if (!exists)
        fail(err, "this clmhost was built without MPI: there is no %s", path);
    else if (!t)
        fail(err, "cannot load MPI: %s", dlerror());
    else if (!fits)
        fail(err, "%s is from clmhost %s", path, t->version);
    pool_free(&memory);
    return fits ? t : NULL;
}

static bool join_others(launch *l, long expected, error *err)
{
    const char *timeout = variable("CLM_MPI_TIMEOUT");
    char *end = NULL;
    l->timeout = *timeout ? strtod(timeout, &end) : USUAL_TIMEOUT;
    if ((end && *end) || !(l->timeout >= 1))
        return fail(err, "CLM_MPI_TIMEOUT is \"%s\"; it must be at least 1 second", timeout);
    if (!(l->transport = load_transport(err)))
        return fail(err, "%s; set CLM_MPI=off for %ld separate runs", err->message, expected);
    if (!l->transport->join(&l->rank, &l->size))
        return fail(err, "this MPI library does not offer MPI_THREAD_SERIALIZED");
    return l->size == expected ||
           fail(err,
                "the launcher started %ld ranks, but MPI sees %d; use the launcher of the MPI "
                "that clmhost was built with",
                expected, l->size);
}

bool launch_join(launch *l, error *err)
{
    const char *mode = variable("CLM_MPI");
    *l = (launch){.size = 1, .send_all = strcasecmp(mode, "always") == 0};
    const long expected = launched_ranks();
    if (expected < 1 || strcasecmp(mode, "off") == 0)
        return true;
    if (*mode && !l->send_all && strcasecmp(mode, "auto") != 0)
        return fail(err, "CLM_MPI is \"%s\"; it must be auto, always or off", mode);

    if (expected > 1 && !join_others(l, expected, err))
        return false;
    binding_settle(l->transport);
    return true;
}
