/* The host's side of clm/ext/texts.h. */
#pragma once

#include <clm/plugin.h>

extern const clm_texts text_service;
