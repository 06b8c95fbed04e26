/* The main loop of a driver for an erasure library; the other end is src/peers/erasure.rs.
 *
 * Request: a `struct request`; a stripe's shards back to back, or nothing to keep the last stripe;
 *          and the shards to rebuild, ascending.
 * Reply:   the time of all the passes; those shards.
 *
 * The driver overwrites them first. To encode is to rebuild the parity shards. */
#ifndef STRIPES_H
#define STRIPES_H

#include <string.h>

#include "wire.h"

enum { MAX_SHARDS = 256 };

enum step { ENCODE, RECOVER, RECOVER_AS_PLANNED };

struct request {
    uint32_t step, data_shards, parity_shards, shard_len, stride, copies, passes;
};

struct job {
    int step, k, r, len;
    const uint32_t *lost;
    int losses;
};

/* What the library may do beforehand, which is not timed. */
static void prepare(const struct job *job);
/* Rebuilds the lost shards of one stripe. */
static void rebuild(const struct job *job, uint8_t **shards);

int main(void) {
    uint8_t *memory = NULL, **shards = NULL;
    for (;;) {
        size_t stripe_size, lost_size;
        struct request *request = read_frame(NULL);
        uint8_t *stripe = read_frame(&stripe_size);
        uint32_t *lost = read_frame(&lost_size);
        struct job job = {request->step,      request->data_shards, request->parity_shards,
                          request->shard_len, lost,                 lost_size / sizeof *lost};
        size_t n = job.k + job.r, len = job.len, copies = request->copies;
        if (n > MAX_SHARDS) fail("too many shards");

        if (stripe_size) {
            free(memory), free(shards);
            memory = allocate(copies * n * request->stride);
            shards = allocate(copies * n * sizeof *shards);
            for (size_t i = 0; i < copies * n; i++)
                shards[i] = memcpy(memory + i * request->stride, stripe + i % n * len, len);
        }
        for (size_t copy = 0; copy < copies; copy++)
            for (int i = 0; i < job.losses; i++) memset(shards[copy * n + lost[i]], 0xA5, len);
        prepare(&job);

        uint64_t start = now();
        for (uint32_t pass = 0; pass < request->passes; pass++)
            for (size_t copy = 0; copy < copies; copy++) rebuild(&job, shards + copy * n);
        write_time(now() - start);

        for (int i = 0; i < job.losses; i++) write_frame(shards[(copies - 1) * n + lost[i]], len);
        free(lost), free(stripe), free(request);
    }
}

#endif
