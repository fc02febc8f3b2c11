/* Deleting the files that a job leaves in the state folder. */
#pragma once

#include "daemon/service.h"

/* Deletes the job's folder, if it has one. */
bool leftovers_delete_folder(const service *s, int64_t id, error *err);

/* Deletes the copies in inputs/ that no job names. No submission may be under way, since its copies
 * come before its job. */
void leftovers_delete_inputs(const service *s);
