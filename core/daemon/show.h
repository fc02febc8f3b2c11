/* The routes that only read. */
#pragma once

#include "daemon/request.h"

action show_daemon, show_jobs, show_results, show_job, show_result, show_summary;
