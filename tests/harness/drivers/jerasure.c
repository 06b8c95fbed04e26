/* Jerasure's `reed_sol_van` code over GF(2^8). It takes shards of whole machine words only. */
#include <jerasure.h>
#include <reed_sol.h>

#include "stripes.h"

enum { BITS = 8 };

static int *matrix;

static void prepare(const struct job *job) {
    free(matrix);
    matrix = reed_sol_vandermonde_coding_matrix(job->k, job->r, BITS);
    if (!matrix) fail("Jerasure refuses the shape");
}

static void rebuild(const struct job *job, uint8_t **shards) {
    char **data = (char **)shards, **parity = data + job->k;
    if (job->step == ENCODE) {
        jerasure_matrix_encode(job->k, job->r, BITS, matrix, data, parity, job->len);
        return;
    }
    int lost[MAX_SHARDS + 1];
    for (int i = 0; i < job->losses; i++) lost[i] = job->lost[i];
    lost[job->losses] = -1;
    if (jerasure_matrix_decode(job->k, job->r, BITS, matrix, 1, lost, data, parity, job->len))
        fail("Jerasure cannot recover the stripe");
}
