/* Kicks without descents, for energies so rough that a gradient tells nothing of the next ripple.
 *
 * A cloud of points is drawn about a centre, which then moves to the weighted mean of the lower
 * half. The cloud widens while those moves line up, and narrows while they cancel. This is an
 * evolution strategy with cumulative step-size adaptation (Hansen and Ostermeier, 2001). Each new
 * cloud has twice the points of the last.
 */
#pragma once

#include "strategy/strategy.h"

typedef struct cloud {
    batch points;
    size_t width; /* points in a batch */
    double *centre, *path, *shift;
    double *energies; /* of this generation */
    struct {
        uint64_t clouds, size; /* a size of 0: the next cloud has yet to begin */
        uint64_t asked, told;  /* points of this generation */
        uint64_t generation, generation_at_gain;
    } at;
    struct {
        double sigma;  /* in scales of the prior */
        double lowest; /* of the generations' median energies */
    } is;
    rng stream;
    rng generation_stream; /* draws the generation again, so that its points need no memory */
} cloud;

void cloud_init(cloud *k, store *s, const world *w, size_t members, size_t team);

/* Asks for the next points. */
void cloud_ask(cloud *k, const context *c);

/* Digests them. True if the cloud has settled; its centre is then in c->x. */
bool cloud_tell(cloud *k, const context *c);
