/* Encodes or decodes a batch of words with libfec.
 *
 * Request: a `struct request`; the words, one 32-bit value a symbol; and, for
 *          decoding, each word's count of erasures and then their positions.
 * Reply:   the time; the words; libfec's return value for each. */
#include <fec.h>
#include <string.h>

#include "wire.h"

enum interface { GENERAL, CCSDS, CCSDS_DUAL };

struct code {
    uint32_t interface, bits, polynomial, first_root, root_step, word_len, parity_len;
};

struct request {
    uint32_t decode;
    struct code code;
};

/* The symbols that shortening leaves out. */
static int padding(const struct code *code) {
    return (1 << code->bits) - 1 - code->word_len;
}

/* Building a long code takes seconds, so the last one is kept. */
static void *general_codec(const struct code *code) {
    static struct code built;
    static void *codec;
    if (codec && !memcmp(&built, code, sizeof built)) return codec;
    if (codec) free_rs_int(codec);
    built = *code;
    codec = init_rs_int(code->bits, code->polynomial, code->first_root, code->root_step,
                        code->parity_len, padding(code));
    if (!codec) fail("libfec refuses the code");
    return codec;
}

static void encode(const struct code *code, void *codec, uint32_t *word, uint8_t *bytes) {
    size_t data_len = code->word_len - code->parity_len;
    switch (code->interface) {
    case CCSDS: encode_rs_8(bytes, bytes + data_len, padding(code)); break;
    case CCSDS_DUAL: encode_rs_ccsds(bytes, bytes + data_len, padding(code)); break;
    default: encode_rs_int(codec, word, word + data_len);
    }
}

static int decode(const struct code *code, void *codec, uint32_t *word, uint8_t *bytes,
                  int *erasures, int erased) {
    switch (code->interface) {
    case CCSDS: return decode_rs_8(bytes, erasures, erased, padding(code));
    case CCSDS_DUAL: return decode_rs_ccsds(bytes, erasures, erased, padding(code));
    default: return decode_rs_int(codec, word, erasures, erased);
    }
}

int main(void) {
    for (;;) {
        size_t size;
        struct request *request = read_frame(NULL);
        uint32_t *words = read_frame(&size);
        uint32_t *lists = read_frame(NULL);

        const struct code *code = &request->code;
        size_t symbols = size / sizeof *words, count = symbols / code->word_len;
        void *codec = code->interface == GENERAL ? general_codec(code) : NULL;
        int32_t *returned = allocate(count * sizeof *returned);
        memset(returned, 0, count * sizeof *returned);
        /* libfec writes the positions that it corrected over the erasures. */
        int *erasures = allocate(code->parity_len * sizeof *erasures);
        uint8_t *bytes = allocate(symbols);
        for (size_t i = 0; i < symbols; i++) bytes[i] = (uint8_t)words[i];

        const uint32_t *list = lists;
        uint64_t start = now();
        for (size_t w = 0; w < count; w++) {
            size_t at = w * code->word_len;
            if (!request->decode) {
                encode(code, codec, words + at, bytes + at);
                continue;
            }
            uint32_t erased = *list++;
            if (erased > code->parity_len) fail("more erasures than parity symbols");
            /* Debian's libfec counts them from the start of the shortened word, as we do. */
            for (uint32_t i = 0; i < erased; i++) erasures[i] = *list++;
            returned[w] = decode(code, codec, words + at, bytes + at, erasures, erased);
        }
        write_time(now() - start);

        if (code->interface != GENERAL)
            for (size_t i = 0; i < symbols; i++) words[i] = bytes[i];
        write_frame(words, size);
        write_frame(returned, count * sizeof *returned);

        free(bytes), free(erasures), free(returned), free(lists), free(words), free(request);
    }
}
