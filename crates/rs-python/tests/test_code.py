"""`Code` and `Cyclic`."""

import pickle
from array import array

import numpy as np
import pytest

from rs_codec import Code, Cyclic, ReedSolomonError, RSCodec, release_thread_memory

CODES = [
    Code(11, 6),
    Code(300, 20, 12),
    Code(300, 20, symbol_bits=32),
    Code.cyclic(Cyclic.CCSDS_DUAL, 223, 32),
    Code.cyclic(Cyclic.ETHERNET, 514, 30),
    Code.cyclic(Cyclic.aztec(6), 20, 8),
    Code.cyclic(Cyclic.with_generator(0x11B, 3, 1), 20, 8),
    Code.extended(Cyclic(0x89, 1), 122, 6),
    Code.generalized(0x11B, range(20), range(1, 21), 8),
    Code.evaluation(0x409, range(1000, 1020), 8),
    Code(11, 6).with_error_limit(3),
]


def codewords(code: Code, count: int) -> np.ndarray:
    dtype = np.min_scalar_type((1 << code.symbol_bits) - 1)
    shape = (count, code.word_len)
    words = np.random.default_rng(1).integers(1 << code.symbol_bits, size=shape, dtype=dtype)
    code.encode_batch(words)
    return words


def test_known_answers() -> None:
    data_matrix = Code.cyclic(Cyclic.DATA_MATRIX, 3, 5)
    assert list(data_matrix.encode(bytes([142, 164, 186]))) == [114, 25, 5, 88, 102]
    ccsds = Code.cyclic(Cyclic.CCSDS_239_DUAL, 239, 16)
    assert ccsds.encode(b"\1", shortened=True).hex() == "286d24c56c532d952d536cc5246d2801"
    assert Code(3, 2, 16).encode(array("H", [0x301, 0x705, 0xB09])) == array("H", [0xBBC, 0x4B1])


@pytest.mark.parametrize("code", CODES, ids=repr)
def test_a_word_comes_back(code: Code) -> None:
    sent = codewords(code, 1)[0]
    assert list(code.encode(sent[: code.data_len])) == list(sent[code.data_len :])
    word = sent.copy()
    word[[0, 4, 9]] ^= 1
    assert not code.check(word)
    assert code.decode(word, erasures={4, 5}) == [0, 4, 9]
    assert (word == sent).all()


@pytest.mark.parametrize("depth", [1, 5])
def test_a_batch_reports_each_word(depth: int) -> None:
    code = Code.cyclic(Cyclic.DVB, 188, 16)
    sent = codewords(code, 100)
    words = sent.copy()
    words[3, :8] ^= 1
    words[70, :30] ^= 1
    frames = words.reshape(-1, depth, 204).transpose(0, 2, 1)
    report = code.decode_batch(frames, depth=depth)
    assert report.failures == [70]
    assert report.correction_counts == [8 * (word == 3) for word in range(100)]
    assert list(np.flatnonzero((words != sent).any(axis=1))) == [70]


def test_a_message_of_any_length() -> None:
    code, text = Code.cyclic(Cyclic.QR, 10, 4), b"any length at all, really"
    encoded = code.encode_message(text)
    encoded[15] ^= 1
    assert code.check_message(encoded) == [True, False, True]
    report = code.correct_message(encoded)
    assert (report.failures, report.positions, code.message_data(encoded)) == ([], [15], text)


def test_mistakes_name_their_cause() -> None:
    code, word = Code(11, 6), bytearray(range(17))
    with pytest.raises(ReedSolomonError, match="7 erasures"):
        code.decode(word, range(7))
    with pytest.raises(IndexError, match="17"):
        code.decode(word, [17])
    with pytest.raises(ValueError, match="expected 17"):
        code.check(b"short")
    with pytest.raises(ValueError, match="at most 256"):
        Code(250, 7)
    with pytest.raises(ValueError, match="rows of 4"):
        code.decode_batch(np.zeros((17, 4), np.uint8))
    with pytest.raises(ValueError, match=r"points\[1\] is 256"):
        Code.evaluation(0x11B, [1, 256], 1)
    assert word == bytes(range(17))


@pytest.mark.parametrize("code", CODES, ids=repr)
def test_a_code_can_be_pickled(code: Code) -> None:
    assert (codewords(pickle.loads(pickle.dumps(code)), 2) == codewords(code, 2)).all()


def test_a_pickle_keeps_the_error_limit() -> None:
    code = pickle.loads(pickle.dumps(Code(11, 6).with_error_limit(0)))
    with pytest.raises(ReedSolomonError):
        code.decode(bytearray(b"\1" + bytes(16)))


def test_the_stand_in_can_be_pickled() -> None:
    codec = RSCodec(6, fcr=1)
    assert pickle.loads(pickle.dumps(codec)).encode(b"data") == codec.encode(b"data")


def test_the_pickles_of_version_0_1_load() -> None:
    evaluation = (
        b"c__builtin__\ngetattr\n(crs_codec\nCode\nVevaluation\ntR(I283\n(I1\nI2\nI3\ntI1\ntR."
    )
    assert pickle.loads(evaluation).encode(b"ab") == Code.evaluation(283, [1, 2, 3], 1).encode(
        b"ab"
    )
    # Its `nsym` was assigned, so the code that it kept is out of date.
    stand_in = (
        b"ccopy_reg\n_reconstructor\n(crs_codec._reedsolo\nRSCodec\nc__builtin__\nobject\nNtR(d"
        b"Vnsym\nI4\nsVnsize\nI255\nsVfcr\nI0\nsVprim\nI285\nsVgenerator\nI2\nsVc_exp\nI8\ns"
        b"Vfield_charac\nI255\nsV_single_gen\nI01\nsV_byte_code\nc__builtin__\ngetattr\n"
        b"(crs_codec\nCode\nVcyclic\ntR(c__builtin__\ngetattr\n(crs_codec\nCyclic\n"
        b"Vwith_generator\ntR(I285\nI2\nI0\ntRI245\nI10\ntRsb."
    )
    assert pickle.loads(stand_in).encode(b"data") == RSCodec(4).encode(b"data")


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_reports_show_their_lists_and_pickle(protocol: int) -> None:
    code, damaged = Code(11, 6), bytes(17) + b"\1" + bytes(16) + b"far too much harm"
    batch, message = code.decode_batch(bytearray(damaged)), code.correct_message(bytearray(damaged))
    assert repr(batch) == "BatchReport(failures=[2], correction_counts=[0, 1, 0])"
    assert repr(message) == "MessageReport(failures=[2], positions=[17])"
    for report in [batch, message]:
        copy = pickle.loads(pickle.dumps(report, protocol))
        assert (copy, repr(copy), hash(copy)) == (report, repr(report), hash(report))
    assert batch != code.decode_batch(bytearray(51))


def test_a_long_report_is_shown_in_brief() -> None:
    shown = repr(Code(11, 6).decode_batch(bytearray(17_000)))
    assert shown == f"BatchReport(failures=[], correction_counts=[{'0, ' * 32}... 1000 in all])"


@pytest.mark.parametrize(("depth", "index"), [(1, 17 + 4), (3, 4 * 3 + 1)])
def test_a_batch_can_report_positions(depth: int, index: int) -> None:
    words = bytearray(3 * 17)
    words[index] = 9
    release_thread_memory()
    report = Code(11, 6).correct_batch(words, [0], depth=depth)
    assert (report.failures, report.positions, any(words)) == ([], [17 + 4], False)
