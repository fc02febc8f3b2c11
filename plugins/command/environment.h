/* The environment that programs get. It changes the caller's own, so it is for the warden only. */
#pragma once

void environment_prepare(const char *folder, const char *scratch);
