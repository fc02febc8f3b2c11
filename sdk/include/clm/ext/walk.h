/* Part of <clm/plugin.h>. SPDX-License-Identifier: MIT */
#ifndef CLM_EXT_WALK_H
#define CLM_EXT_WALK_H

#define CLM_EXT_WALK "clm.walk/1"

/* How the host should walk with the plugin's moves. Without this it takes only steps down, and
 * begins afresh after 40 kicks without gain, which suits moves that go far. Small moves on a rugged
 * energy need longer and warmer walks. A field that is 0 keeps its usual value. */
typedef struct clm_walk {
    double patience; /* kicks without gain before a walk is given up */
    /* A walk steps up by this much energy about one time in three, and further while it is stuck.
     */
    double temperature;
    double effort; /* multiplies the search without gain after which the default rule ends */
} clm_walk;

#endif
