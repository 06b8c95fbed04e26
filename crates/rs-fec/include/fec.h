/* Reed-Solomon codes from rs-codec, under the names and conventions of libfec.
 *
 * A word is k data symbols and then `nroots` parity symbols, n in all. Any thread may make any
 * call, and threads may share a handle. libfec's Viterbi decoders and its other calls are not here.
 *
 * SPDX-License-Identifier: MIT OR Apache-2.0 */
#ifndef RS_CODEC_FEC_H
#define RS_CODEC_FEC_H

/* Whose libfec the library beside this header follows: 0 for Debian's, 1 for Karn's. It is set by
 * `cargo xtask install-c --like`. Editing it here does not change the library. */
#define FEC_LIKE_KARN 0

#ifdef __cplusplus
extern "C" {
#endif

/* Builds a code with n = 2^symsize - 1 - pad. Returns NULL for bad parameters or lack of memory.
 *
 * symsize  bits in a symbol: 2 to 8 for `_char`, 2 to 31 for `_int`
 * gfpoly   a primitive polynomial, with x^i in bit i; only the bits below `symsize` are read
 * fcr      0 to 2^symsize - 1; the generator's roots are x^((fcr + j) * prim) for j < nroots
 * prim     1 to 2^symsize - 1; x^prim must have at least n distinct powers
 * nroots   parity symbols, fewer than n
 * pad      leading zeros that shortening leaves out of every word */
void *init_rs_char(int symsize, int gfpoly, int fcr, int prim, int nroots, int pad);
void *init_rs_int(int symsize, int gfpoly, int fcr, int prim, int nroots, int pad);

/* Frees a code that no thread is using. NULL is ignored. */
void free_rs_char(void *rs);
void free_rs_int(void *rs);

/* Reads k symbols of `data` and writes `nroots` of `parity`. Writes nothing if an argument is bad:
 * NULL, arrays that overlap, or a symbol of more than `symsize` bits. */
void encode_rs_char(void *rs, unsigned char *data, unsigned char *parity);
#if FEC_LIKE_KARN
void encode_rs_int(void *rs, int *data, int *parity);
#else
void encode_rs_int(void *rs, unsigned int *data, unsigned int *parity);
#endif

/* Corrects the n symbols of `data` in place, and returns how many changed. It succeeds whenever
 * 2 * errors + no_eras <= nroots. For too much damage or a bad argument it returns -1, and changes
 * nothing.
 *
 * `eras_pos` starts with the `no_eras` positions known to be lost, counted from data[0]. The
 * positions that changed are written over them, so it needs room for `nroots` entries. It may be
 * NULL if `no_eras` is 0.
 *
 * With FEC_LIKE_KARN, positions count from the start of the padding, in and out: data[i] is at
 * pad + i. And if any symbol changed, every erasure is counted and listed, even one that was
 * right. */
int decode_rs_char(void *rs, unsigned char *data, int *eras_pos, int no_eras);
#if FEC_LIKE_KARN
int decode_rs_int(void *rs, int *data, int *eras_pos, int no_eras);
#else
int decode_rs_int(void *rs, unsigned int *data, int *eras_pos, int no_eras);
#endif

/* The same for the code of init_rs_char(8, 0x187, 112, 11, 32, pad), with `pad` from 0 to 222.
 * That is CCSDS's (255,223) code, with symbols in the conventional basis. */
void encode_rs_8(unsigned char *data, unsigned char *parity, int pad);
int decode_rs_8(unsigned char *data, int *eras_pos, int no_eras, int pad);

/* That code with symbols in the dual basis, as they are sent. */
void encode_rs_ccsds(unsigned char *data, unsigned char *parity, int pad);
int decode_rs_ccsds(unsigned char *data, int *eras_pos, int no_eras, int pad);

/* Taltab[s] is the conventional symbol s in the dual basis. Tal1tab is its inverse. */
extern unsigned char Taltab[256], Tal1tab[256];

#ifdef __cplusplus
}
#endif

#endif
