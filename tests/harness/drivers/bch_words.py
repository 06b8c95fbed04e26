"""Encodes or decodes words with `bchlib`.

Request: whether to decode, the polynomial, t, whether the low bit is first, and the bytes of data
         and of parity in a word; the words back to back, each as its data and then its parity.
Reply:   the time of the calls; the words afterwards; for each word, whether it failed.

The time leaves out Python's share: that of the same calls on a clean word of a tiny code.
"""

import time

import bchlib
import wire

Word = tuple[bytearray, bytearray]


def encode(code: bchlib.BCH, words: list[Word]) -> tuple[int, list[bool]]:
    """Fill in the parity. Return the time, and that no word failed."""
    start = time.perf_counter_ns()
    parities = [code.encode(data) for data, _ in words]
    elapsed = time.perf_counter_ns() - start
    for (_, parity), computed in zip(words, parities, strict=True):
        parity[:] = computed
    return elapsed, [False] * len(words)


def decode(code: bchlib.BCH, words: list[Word]) -> tuple[int, list[bool]]:
    """Correct in place. Return the time of finding the errors, and which words failed."""
    start = time.perf_counter_ns()
    counts = [code.decode(data, parity) for data, parity in words]
    elapsed = time.perf_counter_ns() - start
    for (data, parity), count in zip(words, counts, strict=True):
        if count > 0:
            code.decode(data, parity)
            code.correct(data, parity)
    return elapsed, [count < 0 for count in counts]


def main() -> None:
    """Serve requests until the input ends."""
    tiny, code, current = bchlib.BCH(1, m=5), None, None
    while True:
        decodes, polynomial, errors, lsb_first, data_len, parity_len = wire.read_values()
        if current != (polynomial, errors, lsb_first):
            current = (polynomial, errors, lsb_first)
            code = bchlib.BCH(errors, polynomial, swap_bits=bool(lsb_first))
        frame, call = bytearray(wire.read_frame()), decode if decodes else encode
        starts = range(0, len(frame), data_len + parity_len)
        words = [(frame[i : i + data_len], frame[i + data_len :][:parity_len]) for i in starts]
        blanks = [(bytearray(1), bytearray(1)) for _ in words]
        overhead = min(call(tiny, blanks)[0] for _ in range(3))
        elapsed, failures = call(code, words)
        wire.write_time(max(elapsed - overhead, 0))
        wire.write_frame(b"".join(data + parity for data, parity in words))
        wire.write_frame(bytes(failures))


if __name__ == "__main__":
    main()
