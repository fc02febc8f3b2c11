/* A run's folder: one owner at a time, and files that are replaced whole or not at all. */
#pragma once

#include "base/error.h"

#include <stdio.h>

#define CHECKPOINT_FILE "checkpoint"
#define RESULT_FILE "result.json"
#define SETTINGS_FILE "settings.ini"
#define TRACE_FILE "trace.csv"
#define MEMBERS_FILE "members.csv"
#define RING_FILE "ring.csv"
#define PICTURES_FILE "pictures.json"
#define REPORT_FILE "report.html"

typedef struct folder {
    const char *path; /* as the user gave it */
    int handle;
    int lock;
    bool locked; /* false on a file system that has no locks */
} folder;

/* Makes the folder if need be, and locks it until folder_close or the end of the process. Fails if
 * it cannot be written or another run holds it. `path` must outlive it. */
bool folder_open(folder *f, const char *path, error *err);

/* Opens a folder that exists, without taking it from the run that may hold it. */
bool folder_visit(folder *f, const char *path, error *err);

/* For a visitor: whether a run holds the folder now. */
bool folder_in_use(const folder *f);

void folder_close(folder *f);

bool folder_holds(const folder *f, const char *name);

/* Whether the name is one of those above. */
bool folder_is_own_name(const char *name);

/* The first of those that is in the folder, or NULL. */
const char *folder_earlier_run(const folder *f);

/* Removes them all. */
bool folder_clear(const folder *f, error *err);

/* A file being written beside the one that it will replace. */
typedef struct draft {
    FILE *file;
    char name[256];
} draft;

bool draft_begin(const folder *f, const char *name, draft *d, error *err);

/* Closes the draft and, if all of it was written, renames it into place. Otherwise the old file
 * stays. A durable file is on the disk before it replaces the old one, and so is its new name. */
bool draft_commit(const folder *f, draft *d, bool durable, error *err);
