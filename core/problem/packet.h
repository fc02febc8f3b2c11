/* What one worker evaluates at a time, and the form in which it travels to another process. */
#pragma once

#include "problem/batch.h"

/* One point, or with the lanes extension some lanes of a block. */
typedef struct packet {
    batch *batch;
    size_t point;   /* or the block's first */
    uint32_t lanes; /* 0 for a single point */
    uint64_t until; /* a single point stops at this count of calls */
    bool jacobian;  /* is wanted */
} packet;

/* A question holds what the evaluation reads, and an answer what it writes. */
typedef enum packet_way { PACKET_QUESTION, PACKET_ANSWER } packet_way;

/* How many 8-byte words packet_write needs. */
size_t packet_words(const packet *job, packet_way way);
void packet_write(const packet *job, packet_way way, double *words);

/* Fills the packet's lanes, and no others, from what an equal packet in another batch wrote. */
void packet_read(const packet *job, packet_way way, const double *words);
