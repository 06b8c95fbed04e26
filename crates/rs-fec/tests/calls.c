/* Uses every call as a C program does. Several threads, each with 128 KiB of stack, share the
 * handles. `cargo xtask verify c/` runs it, under valgrind too.
 *
 * Every array is allocated at its exact size, so that valgrind sees any access past it. */
#include <fec.h>
#include <limits.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition)                                                    \
    do {                                                                    \
        if (!(condition)) {                                                 \
            fprintf(stderr, "line %d: %s is false\n", __LINE__, #condition); \
            exit(1);                                                        \
        }                                                                   \
    } while (0)
#define LEN(array) (sizeof(array) / sizeof *(array))

enum { THREADS = 4, STACK_BYTES = 128 << 10 };
enum calls { CHAR, INT, CONVENTIONAL, DUAL };

static struct code {
    enum calls calls;
    int symsize, gfpoly, fcr, prim, nroots, pad;
    void *rs;
} codes[] = {
    {CHAR, 2, 0x7, 1, 1, 2, 0, NULL},
    {CHAR, 5, 0x25, 3, 2, 7, 4, NULL},
    {CHAR, 8, 0x11d, 0, 1, 16, 51, NULL},
    {CHAR, 8, 0x187, 112, 11, 254, 0, NULL},
    {INT, 8, 0x11d, 255, 7, 32, 0, NULL},
    {INT, 10, 0x409, 0, 1, 30, 479, NULL},
    {INT, 16, 0x1100b, 1, 1, 8192, 0, NULL},
    {INT, 16, 0x1100b, 1, 1, 300, 64000, NULL},
    {INT, 31, 0x9, 1, 1, 200, INT_MAX - 1000, NULL},
    {CONVENTIONAL, 8, 0, 0, 0, 32, 0, NULL},
    {CONVENTIONAL, 8, 0, 0, 0, 32, 222, NULL},
    {DUAL, 8, 0, 0, 0, 32, 0, NULL},
    {DUAL, 8, 0, 0, 0, 32, 100, NULL},
};

static unsigned random_below(uint64_t *state, unsigned bound) {
    *state = *state * 6364136223846793005u + 1;
    return (unsigned)(*state >> 32) % bound;
}

static unsigned max_symbol(const struct code *code) { return (1u << code->symsize) - 1; }
static int word_len(const struct code *code) { return (int)max_symbol(code) - code->pad; }
static size_t width(const struct code *code) { return code->calls == INT ? sizeof(unsigned) : 1; }

static void add(const struct code *code, void *word, int position, unsigned value) {
    if (code->calls == INT) ((unsigned *)word)[position] ^= value;
    else ((unsigned char *)word)[position] ^= (unsigned char)value;
}

static void encode(const struct code *code, void *word) {
    void *parity = (char *)word + (word_len(code) - code->nroots) * width(code);
    switch (code->calls) {
    case CHAR: encode_rs_char(code->rs, word, parity); break;
    case INT: encode_rs_int(code->rs, word, parity); break;
    case CONVENTIONAL: encode_rs_8(word, parity, code->pad); break;
    case DUAL: encode_rs_ccsds(word, parity, code->pad); break;
    }
}

static int decode(const struct code *code, void *word, int *list, int erased) {
    switch (code->calls) {
    case CHAR: return decode_rs_char(code->rs, word, list, erased);
    case INT: return decode_rs_int(code->rs, word, list, erased);
    case CONVENTIONAL: return decode_rs_8(word, list, erased, code->pad);
    default: return decode_rs_ccsds(word, list, erased, code->pad);
    }
}

/* Damages a word to capacity, with `erased` of the positions named, and corrects it. */
static void round_trip(const struct code *code, int erased, uint64_t *state) {
    int n = word_len(code), damaged = erased + (code->nroots - erased) / 2;
    size_t size = n * width(code);
    void *word = calloc(size, 1), *sent = malloc(size);
    char *is_damaged = calloc(n, 1);
    int first = FEC_LIKE_KARN ? code->pad : 0;
    int *list = malloc(code->nroots * sizeof *list);

    for (int i = 0; i < n; i++) add(code, word, i, random_below(state, max_symbol(code) + 1));
    encode(code, word);
    memcpy(sent, word, size);
    CHECK(decode(code, word, NULL, 0) == 0);

    for (int count = 0; count < damaged;) {
        int position = random_below(state, n);
        if (is_damaged[position]) continue;
        is_damaged[position] = 1;
        add(code, word, position, 1 + random_below(state, max_symbol(code)));
        if (count < erased) list[count] = first + position;
        count++;
    }
    CHECK(decode(code, word, list, erased) == damaged);
    CHECK(!memcmp(word, sent, size));
    for (int i = 0; i < damaged; i++) CHECK(is_damaged[list[i] - first]-- == 1);

    free(list), free(is_damaged), free(sent), free(word);
}

static void *use_every_code(void *seed) {
    uint64_t state = (uintptr_t)seed;
    for (const struct code *code = codes; code < codes + LEN(codes); code++) {
        round_trip(code, 0, &state);
        round_trip(code, random_below(&state, code->nroots), &state);
        round_trip(code, code->nroots, &state);
    }
    return NULL;
}

static void *build_every_code(void *unused) {
    for (struct code *c = codes; c < codes + LEN(codes); c++) {
        if (c->calls != CHAR && c->calls != INT) continue;
        c->rs = (c->calls == INT ? init_rs_int : init_rs_char)(c->symsize, c->gfpoly, c->fcr,
                                                               c->prim, c->nroots, c->pad);
        CHECK(c->rs);
    }
    return unused;
}

static void on_small_stacks(void *(*job)(void *), size_t count) {
    pthread_t threads[THREADS];
    pthread_attr_t attributes;
    CHECK(!pthread_attr_init(&attributes) && !pthread_attr_setstacksize(&attributes, STACK_BYTES));
    for (size_t i = 0; i < count; i++)
        CHECK(!pthread_create(&threads[i], &attributes, job, (void *)i));
    for (size_t i = 0; i < count; i++) CHECK(!pthread_join(threads[i], NULL));
    pthread_attr_destroy(&attributes);
}

int main(void) {
    /* libfec itself accepts this polynomial, so the check also shows whose library was loaded. */
    CHECK(!init_rs_char(8, 0x11b, 0, 1, 4, 0));
    CHECK(decode_rs_char(NULL, NULL, NULL, 0) == -1);
    for (int symbol = 0; symbol < 256; symbol++) CHECK(Tal1tab[Taltab[symbol]] == symbol);

    on_small_stacks(build_every_code, 1);
    on_small_stacks(use_every_code, THREADS);
    for (struct code *code = codes; code < codes + LEN(codes); code++)
        (code->calls == INT ? free_rs_int : free_rs_char)(code->rs);
    printf("%zu codes on %d threads\n", LEN(codes), THREADS);
    return 0;
}
