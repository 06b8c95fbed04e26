/* ISA-L's erasure codes, with the matrix of the function that GENERATOR names.
 *
 * The library may come without its header, so the calls are declared here. */
#include "stripes.h"

void GENERATOR(uint8_t *matrix, int rows, int k);
uint8_t gf_mul(uint8_t a, uint8_t b);
int gf_invert_matrix(uint8_t *matrix, uint8_t *inverse, int k);
void ec_init_tables(int k, int rows, uint8_t *matrix, uint8_t *tables);
void ec_encode_data(int len, int k, int rows, uint8_t *tables, uint8_t **inputs, uint8_t **outputs);

static uint8_t generator[MAX_SHARDS * MAX_SHARDS];
static _Alignas(64) uint8_t tables[32 * sizeof generator];
/* The first k shards that are not lost. */
static int sources[MAX_SHARDS];

/* Makes the tables that give the lost shards from the sources. */
static void plan(const struct job *job) {
    static uint8_t kept[sizeof generator], inverse[sizeof generator], rows[sizeof generator];
    int k = job->k;
    for (int shard = 0, found = 0, skipped = 0; found < k; shard++) {
        if (skipped < job->losses && job->lost[skipped] == (uint32_t)shard) {
            skipped++;
            continue;
        }
        memcpy(kept + found * k, generator + shard * k, k);
        sources[found++] = shard;
    }
    if (gf_invert_matrix(kept, inverse, k)) fail("singular matrix");
    for (int i = 0; i < job->losses; i++) {
        int shard = job->lost[i];
        uint8_t *row = rows + i * k;
        if (shard < k) {
            memcpy(row, inverse + shard * k, k);
            continue;
        }
        memset(row, 0, k);
        for (int data = 0; data < k; data++)
            for (int j = 0; j < k; j++)
                row[j] ^= gf_mul(generator[shard * k + data], inverse[data * k + j]);
    }
    ec_init_tables(k, job->losses, rows, tables);
}

static void prepare(const struct job *job) {
    GENERATOR(generator, job->k + job->r, job->k);
    if (job->step == ENCODE) ec_init_tables(job->k, job->r, generator + job->k * job->k, tables);
    if (job->step == RECOVER_AS_PLANNED) plan(job);
}

static void rebuild(const struct job *job, uint8_t **shards) {
    if (job->step == ENCODE) {
        ec_encode_data(job->len, job->k, job->r, tables, shards, shards + job->k);
        return;
    }
    if (job->step == RECOVER) plan(job);
    uint8_t *inputs[MAX_SHARDS], *outputs[MAX_SHARDS];
    for (int i = 0; i < job->k; i++) inputs[i] = shards[sources[i]];
    for (int i = 0; i < job->losses; i++) outputs[i] = shards[job->lost[i]];
    ec_encode_data(job->len, job->k, job->losses, tables, inputs, outputs);
}
