/* The routes that add or change jobs: one job, or all that are chosen. */
#pragma once

#include "daemon/request.h"

action edit_submit;
action edit_cancel_one, edit_retry_one, edit_remove_one;
action edit_cancel_all, edit_retry_all, edit_remove_all;
