/* Encodes or decodes a batch of words through libfec's interface.
 *
 * Request: a `struct request`; the words, one 32-bit value a symbol; and, for decoding, a list for
 *          each word: its count of erasures, and room for as many positions as it has parity.
 * Reply:   the time; the words; and, for decoding, the lists, each now holding libfec's return
 *          value and the positions that it corrected.
 *
 * With an argument, it only prints the file that each of libfec's calls is loaded from. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fec.h>
#include <string.h>

#include "wire.h"

enum interface { INT, CHAR, CCSDS, CCSDS_DUAL };

struct code {
    uint32_t interface, bits, polynomial, first_root, root_step, word_len, parity_len;
};

enum step { ENCODE, DECODE, DECODE_ONCE };

struct request {
    uint32_t step;
    struct code code;
};

/* The symbols that shortening leaves out. */
static int padding(const struct code *code) {
    return (1 << code->bits) - 1 - code->word_len;
}

static void *new_codec(const struct code *code) {
    void *codec = (code->interface == INT ? init_rs_int : init_rs_char)(
        code->bits, code->polynomial, code->first_root, code->root_step, code->parity_len,
        padding(code));
    if (!codec) fail("libfec refuses the code");
    return codec;
}

static void free_codec(const struct code *code, void *codec) {
    (code->interface == INT ? free_rs_int : free_rs_char)(codec);
}

/* Building a long code takes seconds, so the last one is kept. */
static void *general_codec(const struct code *code) {
    static struct code built;
    static void *codec;
    if (codec && !memcmp(&built, code, sizeof built)) return codec;
    if (codec) free_codec(&built, codec);
    built = *code;
    return codec = new_codec(code);
}

static void encode(const struct code *code, void *codec, uint32_t *word, uint8_t *bytes) {
    size_t data_len = code->word_len - code->parity_len;
    switch (code->interface) {
    case CHAR: encode_rs_char(codec, bytes, bytes + data_len); break;
    case CCSDS: encode_rs_8(bytes, bytes + data_len, padding(code)); break;
    case CCSDS_DUAL: encode_rs_ccsds(bytes, bytes + data_len, padding(code)); break;
    default: encode_rs_int(codec, (void *)word, (void *)(word + data_len));
    }
}

/* Debian's libfec counts positions from the start of the shortened word, as we do. */
static int decode(const struct code *code, void *codec, uint32_t *word, uint8_t *bytes,
                  int *erasures, int erased) {
    switch (code->interface) {
    case CHAR: return decode_rs_char(codec, bytes, erasures, erased);
    case CCSDS: return decode_rs_8(bytes, erasures, erased, padding(code));
    case CCSDS_DUAL: return decode_rs_ccsds(bytes, erasures, erased, padding(code));
    default: return decode_rs_int(codec, (void *)word, erasures, erased);
    }
}

static int print_origins(void) {
    void *calls[] = {init_rs_int,  encode_rs_int,  decode_rs_int,   free_rs_int,
                     init_rs_char, encode_rs_char, decode_rs_char,  free_rs_char,
                     encode_rs_8,  decode_rs_8,    encode_rs_ccsds, decode_rs_ccsds};
    for (size_t i = 0; i < sizeof calls / sizeof *calls; i++) {
        Dl_info origin;
        if (!dladdr(calls[i], &origin)) fail("a call belongs to no file");
        puts(origin.dli_fname);
    }
    return 0;
}

int main(int argc, char **argv) {
    (void)argv;
    if (argc > 1) return print_origins();
    for (;;) {
        size_t words_size, lists_size;
        struct request *request = read_frame(NULL);
        uint32_t *words = read_frame(&words_size);
        int *lists = read_frame(&lists_size);

        const struct code *code = &request->code;
        size_t symbols = words_size / sizeof *words, count = symbols / code->word_len;
        void *codec = code->interface <= CHAR ? general_codec(code) : NULL;
        uint8_t *bytes = allocate(symbols);
        for (size_t i = 0; i < symbols; i++) bytes[i] = (uint8_t)words[i];

        uint64_t start = now();
        for (size_t w = 0; w < count; w++) {
            size_t at = w * code->word_len;
            if (request->step == ENCODE) {
                encode(code, codec, words + at, bytes + at);
                continue;
            }
            int *list = lists + w * (1 + code->parity_len);
            if (request->step == DECODE_ONCE) codec = new_codec(code);
            list[0] = decode(code, codec, words + at, bytes + at, list + 1, list[0]);
            if (request->step == DECODE_ONCE) free_codec(code, codec);
        }
        write_time(now() - start);

        if (code->interface != INT)
            for (size_t i = 0; i < symbols; i++) words[i] = bytes[i];
        write_frame(words, words_size);
        if (request->step != ENCODE) write_frame(lists, lists_size);

        free(bytes), free(lists), free(words), free(request);
    }
}
