#include "ranks/protocol.h"

#include "base/install.h"
#include "config/interpret.h"
#include "run/fingerprint.h"

#include <inttypes.h>

const char *task_identity(task *t, error *err)
{
    /* Each rank draws a seed of its own if none was given, and only rank 0's is used. */
    const uint64_t seed = t->settings.seed;
    const bool drawn = !config_get(&t->config, "search", "seed")->entry;
    if (drawn)
        config_record(&t->config, "search", "seed", "drawn");
    const char *settings = fingerprint_make(t, err);
    if (drawn)
        config_set_seed(&t->config, &t->settings, seed);
    uint64_t digest = 0;
    if (!settings || !fingerprint_plugin(t, &digest, err))
        return NULL;
    return pool_print(&t->memory, "version = %s\n%sthe plugin's file = crc32 %08" PRIx64 "\n",
                      PROGRAM_VERSION, settings, digest);
}

letter *parcel_letter(int rank, const parcel *heading, const packet *job, packet_way way)
{
    letter *l = letter_create(rank, way == PACKET_QUESTION ? LETTER_QUESTION : LETTER_ANSWER,
                              sizeof(parcel) + packet_words(job, way) * sizeof(double));
    *parcel_in(l) = *heading;
    packet_write(job, way, parcel_in(l)->words);
    return l;
}
