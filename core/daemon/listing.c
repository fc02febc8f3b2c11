#include "daemon/listing.h"

#include <stdlib.h>
#include <string.h>

/* About a millisecond's work. */
enum { JOBS_TO_A_PAGE = 64, BLOCK_BYTES = 1 << 15 };

typedef struct listing {
    const scheduler *scheduler;
    selection chosen;
    int64_t last; /* the id written last, or 0 */
    bool complete;
    char *page;
    size_t size, sent;
    id_range ranges[]; /* of `chosen`, since the listing outlasts its request */
} listing;

static bool write_next(listing *l, FILE *out)
{
    const service *s = l->scheduler->service;
    pool memory = {0};
    error err;
    job j;
    const bool read = selection_next(&l->chosen, s->jobs, l->last, &j, &memory, &err);
    if (!read) {
        fprintf(stderr, "clmhost: %s\n", err.message);
    } else if (j.id) {
        fputs(l->last ? ",\n" : "{\"jobs\": [\n", out);
        scheduler_add_news(l->scheduler, &j, &memory);
        job_write_json(&j, s->state, out);
        l->last = j.id;
    } else {
        fputs(l->last ? "\n]}\n" : "{\"jobs\": []}\n", out);
        l->complete = true;
    }
    pool_free(&memory);
    return read;
}

static bool turn_page(listing *l)
{
    free(l->page);
    l->page = NULL;
    l->sent = 0;
    FILE *out = open_memstream(&l->page, &l->size);
    bool whole = out != NULL;
    for (int i = 0; i < JOBS_TO_A_PAGE && whole && !l->complete; i++)
        whole = write_next(l, out);
    return out && fclose(out) == 0 && whole;
}

static ssize_t on_read(void *self, uint64_t position, char *block, size_t room)
{
    (void)position;
    listing *l = self;
    if (l->sent == l->size && l->complete)
        return MHD_CONTENT_READER_END_OF_STREAM;
    if (l->sent == l->size && !turn_page(l))
        return MHD_CONTENT_READER_END_WITH_ERROR;
    const size_t size = l->size - l->sent < room ? l->size - l->sent : room;
    memcpy(block, l->page + l->sent, size);
    l->sent += size;
    return (ssize_t)size;
}

static void on_free(void *self)
{
    free(((listing *)self)->page);
    free(self);
}

struct MHD_Response *listing_create(const scheduler *s, const selection *chosen)
{
    const size_t range_bytes = chosen->range_count * sizeof *chosen->ranges;
    listing *l = malloc(sizeof *l + range_bytes);
    if (!l)
        return NULL;
    *l = (listing){s, .chosen = *chosen};
    l->chosen.ranges = memcpy(l->ranges, chosen->ranges, range_bytes);
    struct MHD_Response *response =
        MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, BLOCK_BYTES, on_read, l, on_free);
    if (!response)
        free(l);
    return response;
}
