/* The report of a run: one HTML file that needs nothing else. Its sources are in page/. */
#pragma once

#include "report/facts.h"

/* Replaces the folder's REPORT_FILE, or leaves it as it was. */
bool report_write(const folder *f, const json_t *facts, error *err);
