/* From the values of a finished configuration to the settings of a search. */
#pragma once

#include "config/config.h"

/* Draws a seed if none was given. */
bool config_settings(config *c, settings *s, error *err);

/* Replaces a drawn seed. */
void config_set_seed(config *c, settings *s, uint64_t seed);
