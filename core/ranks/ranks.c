#include "ranks/ranks.h"

#include "ranks/assistant.h"
#include "ranks/leader.h"

int ranks_drive(const launch *l, const task_request *request, const drive_options *options)
{
    return l->rank == 0 ? lead(l, request, options) : assist(l, request, NULL);
}

int ranks_refuse(const launch *l, const error *err)
{
    if (l->rank > 0)
        return assist(l, NULL, err);
    fprintf(stderr, "clmhost: %s\n", err->message);
    return lead(l, NULL, &(drive_options){0});
}
