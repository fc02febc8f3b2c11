#include "ranks/transport.h"

#include "base/install.h"

#include <mpi.h>
#include <string.h>

_Static_assert(sizeof(MPI_Request) <= sizeof(transfer), "a transfer must hold a request");

static bool join(int *rank, int *size)
{
    int provided = 0;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, rank);
    MPI_Comm_size(MPI_COMM_WORLD, size);
    return provided >= MPI_THREAD_SERIALIZED;
}

static void sum_on_machine(int *numbers, size_t count)
{
    MPI_Comm machine;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Allreduce(MPI_IN_PLACE, numbers, (int)count, MPI_INT, MPI_SUM, machine);
    MPI_Comm_free(&machine);
}

static bool true_anywhere(bool here)
{
    int anywhere = here;
    MPI_Allreduce(MPI_IN_PLACE, &anywhere, 1, MPI_INT, MPI_LOR, MPI_COMM_WORLD);
    return anywhere;
}

static transfer wrap(MPI_Request request)
{
    transfer t = {0};
    memcpy(&t, &request, sizeof(MPI_Request));
    return t;
}

static transfer start_send(const envelope *e, const void *data)
{
    MPI_Request request;
    MPI_Isend(data, (int)e->words, MPI_UINT64_T, e->rank, e->kind, MPI_COMM_WORLD, &request);
    return wrap(request);
}

static bool announced(envelope *e)
{
    /* Open MPI looks for a match first and fetches from the network after, so it is asked twice. */
    int found = 0, words = 0;
    MPI_Status status;
    for (int look = 0; look < 2 && !found; look++)
        MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &found, &status);
    if (!found)
        return false;
    MPI_Get_count(&status, MPI_UINT64_T, &words);
    *e = (envelope){status.MPI_SOURCE, status.MPI_TAG, (size_t)words};
    return true;
}

static transfer start_receive(const envelope *e, void *data)
{
    MPI_Request request;
    MPI_Irecv(data, (int)e->words, MPI_UINT64_T, e->rank, e->kind, MPI_COMM_WORLD, &request);
    return wrap(request);
}

static bool done(transfer *t)
{
    MPI_Request request;
    memcpy(&request, t, sizeof(MPI_Request));
    int complete = 0;
    MPI_Test(&request, &complete, MPI_STATUS_IGNORE);
    *t = wrap(request);
    return complete;
}

static void leave(void) { MPI_Finalize(); }
static void abort_all(int status) { MPI_Abort(MPI_COMM_WORLD, status); }

__attribute__((visibility("default"))) const transport clm_transport = {
    PROGRAM_VERSION, join,          sum_on_machine, true_anywhere, start_send,
    announced,       start_receive, done,           leave,         abort_all};
