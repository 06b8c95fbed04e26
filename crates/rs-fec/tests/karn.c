/* The answers of Karn's libfec, which `install-c --like karn` must give too.
 * `cargo xtask verify c/stands-in` runs it. */
#include <fec.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { END = -1, LIST = 32 };

/* A word of zeros with ones at `wrong`, which are indices in `data`. Each list stops at END. */
static const struct example {
    int gfpoly, fcr, prim, nroots, pad;
    int wrong[8], erased[12], count, listed[12];
} examples[] = {
    /* DAB+'s code. Positions count from the start of the padding, out and in. */
    {0x11d, 0, 1, 10, 135, {5, END}, {END}, 1, {140}},
    {0x11d, 0, 1, 10, 135, {0, 1, 2, 3, 4, 5, 119, END}, {254, 135, 136, 137, END},
     7, {135, 136, 137, 138, 139, 140, 254}},
    /* An erasure that was right is listed, unless nothing at all was wrong. */
    {0x11d, 0, 1, 10, 135, {5, END}, {200, 136, END}, 3, {136, 140, 200}},
    {0x11d, 0, 1, 10, 135, {END}, {200, 136, END}, 0, {0}},
    /* So is one in the padding, and it counts against the capacity. */
    {0x11d, 0, 1, 10, 135, {5, END}, {0, 1, 2, 3, 4, 5, 6, 134, END},
     9, {0, 1, 2, 3, 4, 5, 6, 134, 140}},
    {0x11d, 0, 1, 10, 135, {5, 6, END}, {0, 1, 2, 3, 4, 5, 6, 134, END}, -1, {0}},
    /* CCSDS's code, whose list is not ascending. */
    {0x187, 112, 11, 32, 0, {3, 7, 20, 50, END}, {END}, 4, {3, 50, 7, 20}},
    {0x187, 112, 11, 32, 100, {3, 20, 50, END}, {150, 107, END}, 4, {120, 103, 150, 107}},
};

enum calls { CHAR, INT, CONVENTIONAL, DUAL };

static int holds(const struct example *e, enum calls calls) {
    unsigned char bytes[255] = {0};
    int ints[255] = {0}, list[LIST], erased = 0, left = 0, count;
    for (const int *at = e->wrong; *at != END; at++, left++) ints[*at] = bytes[*at] = 1;
    for (; e->erased[erased] != END; erased++) list[erased] = e->erased[erased];

    if (calls == CHAR) {
        void *rs = init_rs_char(8, e->gfpoly, e->fcr, e->prim, e->nroots, e->pad);
        count = decode_rs_char(rs, bytes, list, erased);
        free_rs_char(rs);
    } else if (calls == INT) {
        void *rs = init_rs_int(8, e->gfpoly, e->fcr, e->prim, e->nroots, e->pad);
        int parity[LIST];
        /* With Debian's header, these two pointers to `int` would draw a warning. */
        encode_rs_int(rs, ints, parity);
        count = decode_rs_int(rs, ints, list, erased);
        free_rs_int(rs);
    } else {
        count = (calls == DUAL ? decode_rs_ccsds : decode_rs_8)(bytes, list, erased, e->pad);
    }

    int ones = 0;
    for (int i = 0; i < 255; i++) ones += calls == INT ? ints[i] : bytes[i];
    if (count != e->count) return 0;
    return count < 0 ? ones == left : !ones && !memcmp(list, e->listed, count * sizeof *list);
}

int main(void) {
    for (size_t i = 0; i < sizeof examples / sizeof *examples; i++) {
        enum calls last = examples[i].gfpoly == 0x187 ? DUAL : INT;
        for (enum calls calls = CHAR; calls <= last; calls++) {
            if (holds(&examples[i], calls)) continue;
            fprintf(stderr, "example %zu fails with calls %d\n", i, calls);
            return EXIT_FAILURE;
        }
    }
    return EXIT_SUCCESS;
}
