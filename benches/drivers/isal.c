/* Encodes a stripe with ISA-L's Cauchy code over GF(2^8), then rebuilds lost data shards.
 *
 * Request: a `struct request`; the data shards, back to back; the lost shards' indices,
 *          ascending.
 * Reply:   the best time of the step that was asked for; the rebuilt shards. */
#include <isa-l/erasure_code.h>
#include <string.h>

#include "wire.h"

/* The first runs bring the shards, fresh from the pipe, into the cache. */
enum { RUNS = 50, MAX_SHARDS = 32 };

struct request {
    uint32_t time_recovery, data_shards, parity_shards;
};

/* All that depends on which shards are lost, as our `recover` also does in each call. */
static void recover(int len, int k, const uint8_t *matrix, uint8_t **shards, const uint32_t *lost,
                    int losses, uint8_t **rebuilt) {
    static uint8_t kept[MAX_SHARDS * MAX_SHARDS], inverse[sizeof kept], rows[sizeof kept];
    static uint8_t tables[32 * sizeof kept];
    uint8_t *sources[MAX_SHARDS];
    for (int shard = 0, found = 0, skipped = 0; found < k; shard++) {
        if (skipped < losses && lost[skipped] == (uint32_t)shard) {
            skipped++;
            continue;
        }
        memcpy(kept + found * k, matrix + shard * k, k);
        sources[found++] = shards[shard];
    }
    if (gf_invert_matrix(kept, inverse, k)) fail("singular matrix");
    for (int i = 0; i < losses; i++) memcpy(rows + i * k, inverse + lost[i] * k, k);
    ec_init_tables(k, losses, rows, tables);
    ec_encode_data(len, k, losses, tables, sources, rebuilt);
}

int main(void) {
    static uint8_t matrix[MAX_SHARDS * MAX_SHARDS], tables[32 * sizeof matrix];
    for (;;) {
        size_t data_size, lost_size;
        struct request *request = read_frame(NULL);
        uint8_t *data = read_frame(&data_size);
        uint32_t *lost = read_frame(&lost_size);

        int k = request->data_shards, r = request->parity_shards;
        int len = data_size / k, losses = lost_size / sizeof *lost;
        if (k + r > MAX_SHARDS || losses > r) fail("too many shards");
        uint8_t *parity = allocate((size_t)r * len), *output = allocate((size_t)losses * len);
        uint8_t *shards[MAX_SHARDS], *rebuilt[MAX_SHARDS];
        for (int i = 0; i < k + r; i++) shards[i] = i < k ? data + i * len : parity + (i - k) * len;
        for (int i = 0; i < losses; i++) rebuilt[i] = output + i * len;
        gf_gen_cauchy1_matrix(matrix, k + r, k);
        ec_init_tables(k, r, matrix + k * k, tables);

        uint64_t best[2] = {UINT64_MAX, UINT64_MAX};
        for (int step = 0; step < 2; step++) {
            for (int run = 0; run < RUNS; run++) {
                uint64_t start = now();
                if (step == 0) ec_encode_data(len, k, r, tables, shards, shards + k);
                else recover(len, k, matrix, shards, lost, losses, rebuilt);
                uint64_t time = now() - start;
                if (time < best[step]) best[step] = time;
            }
        }
        write_time(best[request->time_recovery != 0]);
        write_frame(output, (size_t)losses * len);

        free(output), free(parity), free(lost), free(data), free(request);
    }
}
