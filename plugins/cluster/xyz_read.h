/* XYZ files, frame by frame. Also reads a bare list of atoms, one to a line, as the Cambridge
 * Cluster Database and GMIN keep them. */
#pragma once

#include "xyz_atom.h"

#include <clm/plugin.h>

typedef struct xyz_frame {
    size_t count, room;
    xyz_atom *atoms;
} xyz_frame;

static inline xyz_frame xyz_frame_make(arena *memory, size_t room)
{
    return (xyz_frame){0, room, arena_take(memory, room, sizeof(xyz_atom))};
}

/* The first atom with another name than those before it, or NULL. */
const xyz_atom *xyz_second_kind(const xyz_frame *frame);

/* The kind with the atom's label or else its name, or r->kinds. */
size_t xyz_kind_of(const xyz_atom *atom, const roster *r);

typedef struct xyz_request {
    xyz_frame *frame;    /* holds each in turn */
    size_t atoms;        /* that every frame must have, or 0 */
    const char *because; /* what says so, as in "problem.atoms is" */
    bool (*take)(void *context, const xyz_frame *frame); /* false ends the reading */
    void *context;
} xyz_request;

/* Refusals go to points->fail. False, with nothing called, if the text is in another format. */
bool xyz_read(const char *path, const char *text, const xyz_request *request, clm_points *points);
