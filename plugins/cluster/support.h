/* Whether the fixed atoms are in the potential's unit of length. */
#pragma once

#include "material.h"

#include <clm/plugin.h>

/* A support may be sparser than the potential would make it, or denser, as graphene is. So this
 * warns of an odd spacing, and refuses only one that no support has. False if it has refused. */
bool support_check(const clm_setup *setup, const material *m);
