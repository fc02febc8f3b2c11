/* XYZ files, frame by frame. Also reads a bare list of atoms, one to a line, as the Cambridge
 * Cluster Database and GMIN keep them. */
#pragma once

#include "roster.h"

#include <clm/plugin.h>

typedef struct xyz_atom {
    double place[3];
    char name[NAME_SIZE]; /* empty if it has none; an atomic number has become a symbol */
    size_t line;
    bool fixed; /* as ASE marks it, in the column move_mask */
} xyz_atom;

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

typedef struct xyz_request {
    xyz_frame *frame;    /* holds each in turn */
    size_t atoms;        /* that every frame must have, or 0 */
    const char *because; /* what says so, as in "problem.atoms is" */
    bool (*take)(void *context, const xyz_frame *frame); /* false ends the reading */
    void *context;
} xyz_request;

/* Refusals go to points->fail. False, with nothing called, if the text is in another format. */
bool xyz_read(const char *path, const char *text, const xyz_request *request, clm_points *points);
