"""`RSCodec` against `reedsolo` itself, and each difference that docs/python.md lists."""

import inspect
import os
import pickle
from array import array
from collections.abc import Callable
from random import Random
from typing import Any

import numpy as np
import pytest
import reedsolo

from rs_codec import ReedSolomonError, RSCodec

SEED = int(os.environ.get("RS_SEED", "1"))

CODECS: list[dict[str, int]] = [
    {},
    {"nsym": 1},
    {"nsym": 32},
    {"nsym": 7, "nsize": 26},
    {"nsym": 2, "nsize": 3},
    {"nsym": 14, "nsize": 48, "fcr": 120, "prim": 0x187},
    {"nsym": 9, "fcr": 1, "prim": 0x11B, "generator": 3},
    {"nsym": 6, "nsize": 40, "fcr": 300},
    {"nsym": 6, "nsize": 40, "fcr": -3},
    {"nsym": 2, "c_exp": 3},
    {"nsym": 4, "c_exp": 4},
    {"nsym": 4, "nsize": 12, "c_exp": 4, "prim": 0x19, "fcr": 1},
    {"nsym": 5, "c_exp": 6, "generator": 3},
    {"nsym": 8, "c_exp": 7, "nsize": 100},
    {"nsym": 10, "nsize": 256},
    {"nsym": 12, "nsize": 544, "c_exp": 10, "prim": 0x409},
    {"nsym": 6, "c_exp": 12},
    {"nsym": 8, "nsize": 300, "c_exp": 16, "prim": 0x1100B},
    {"nsym": 4, "nsize": 70, "c_exp": 17, "prim": 0x20009},
]


def same(ours: object, theirs: object) -> bool:
    """Equal, and of the same types."""
    return repr(ours) == repr(theirs)


def random_message(rng: Random, codec: RSCodec) -> list[int]:
    data_len = min(codec.nsize - codec.nsym, 600)
    length = rng.choice([0, 1, data_len, data_len + 1, 2 * data_len, rng.randrange(3 * data_len)])
    return [rng.getrandbits(codec.c_exp) for _ in range(length)]


def damage(
    rng: Random, codec: RSCodec, encoded: Any, counts: Callable[[], tuple[int, int]]
) -> list[int]:
    """Gives each chunk `counts()` errors and erasures, and returns the erasures, shuffled."""
    erase_pos = []
    for start in range(0, len(encoded), codec.nsize):
        chunk = range(start, min(start + codec.nsize, len(encoded)))
        errors, erasures = counts()
        positions = rng.sample(chunk, min(errors + erasures, len(chunk)))
        for position in positions[:errors]:
            encoded[position] ^= rng.randint(1, codec.field_charac)
        for position in positions[errors:]:
            encoded[position] = rng.choice([0, encoded[position], rng.getrandbits(codec.c_exp)])
            erase_pos.append(position)
    rng.shuffle(erase_pos)
    return erase_pos


@pytest.mark.parametrize("arguments", CODECS, ids=str)
def test_results_within_capacity_are_the_same(arguments: dict[str, Any]) -> None:
    rng, ours, theirs = Random(SEED), RSCodec(**arguments), reedsolo.RSCodec(**arguments)
    for name in ["nsym", "nsize", "fcr", "prim", "generator", "c_exp", "field_charac"]:
        assert getattr(ours, name) == getattr(theirs, name)

    def mixed() -> tuple[int, int]:
        erasures = rng.choice([0, ours.nsym, rng.randint(0, ours.nsym)])
        most = (ours.nsym - erasures) // 2
        return rng.choice([most, rng.randint(0, most)]), erasures

    for _ in range(8):
        values = random_message(rng, ours)
        message = bytes(values) if ours.c_exp <= 8 and rng.random() < 0.7 else values
        encoded = ours.encode(message)
        assert same(encoded, theirs.encode(message))
        assert same(ours.decode(encoded), theirs.decode(encoded))

        received = encoded[:]
        damage(rng, ours, received, lambda: (ours.nsym // 2, 0))
        assert same(ours.decode(received), theirs.decode(received))

        received = encoded[:]
        erase_pos = damage(rng, ours, received, mixed)
        before = received[:]
        decoded = ours.decode(received, erase_pos=erase_pos)
        assert (list(decoded[0]), decoded[1], received) == (values, encoded, before)
        assert same(decoded, theirs.decode(received, erase_pos=erase_pos))
        assert same(ours.check(received), theirs.check(received))

        received = encoded[:]
        erase_pos = damage(rng, ours, received, lambda: (0, rng.randint(0, ours.nsym)))
        call = (received, None, erase_pos, True)
        assert same(ours.decode(*call), theirs.decode(*call))


@pytest.mark.parametrize(("nsym", "c_exp"), [(2, 3), (3, 4), (4, 4), (5, 5), (4, 8)])
def test_past_capacity_both_find_the_same_codeword_or_we_raise(nsym: int, c_exp: int) -> None:
    rng, ours, theirs = (
        Random(SEED),
        RSCodec(nsym, c_exp=c_exp),
        reedsolo.RSCodec(nsym, c_exp=c_exp),
    )
    refusals = miscorrections = 0
    for _ in range(400):
        length = rng.randint(1, ours.nsize - nsym)
        received = ours.encode([rng.getrandbits(c_exp) for _ in range(length)])
        erase_pos = damage(rng, ours, received, lambda: (nsym // 2 + 1, rng.randint(0, nsym + 1)))
        try:
            expected = theirs.decode(received, erase_pos=erase_pos)
        except reedsolo.ReedSolomonError:
            expected = None
        # Its errata hold the erasures too.
        if expected is None or 2 * len(expected[2]) - len(erase_pos) > nsym:
            with pytest.raises(ReedSolomonError):
                ours.decode(received, erase_pos=erase_pos)
            refusals += 1
        else:
            assert same(ours.decode(received, erase_pos=erase_pos), expected)
            miscorrections += 1
    assert refusals > 0
    assert miscorrections > 0


@pytest.mark.parametrize("method", ["__init__", "chunk", "encode", "decode", "check", "maxerrata"])
def test_arguments_have_the_same_names_and_defaults(method: str) -> None:
    def arguments(codec: type) -> list[tuple[str, object]]:
        parameters = inspect.signature(getattr(codec, method)).parameters
        return [(name, parameter.default) for name, parameter in parameters.items()]

    assert arguments(RSCodec) == arguments(reedsolo.RSCodec)


@pytest.mark.parametrize("nsym", [0, 1, 6, 7])
def test_maxerrata_is_the_same(nsym: int, capsys: pytest.CaptureFixture[str]) -> None:
    ours, theirs = RSCodec(nsym), reedsolo.RSCodec(nsym)
    counts = [None, *range(-1, 9)]
    for call in ((errors, erasures, True) for errors in counts for erasures in counts):
        try:
            expected = theirs.maxerrata(*call), capsys.readouterr()
        except reedsolo.ReedSolomonError:
            with pytest.raises(ReedSolomonError):
                ours.maxerrata(*call)
        else:
            assert (ours.maxerrata(*call), capsys.readouterr()) == expected


@pytest.mark.parametrize("nsym", [2, 10, 20])
def test_another_nsym_is_the_same(nsym: int) -> None:
    ours, theirs = RSCodec(10, 40, single_gen=False), reedsolo.RSCodec(10, 40, single_gen=False)
    assert same(ours.encode(bytes(range(100)), nsym), theirs.encode(bytes(range(100)), nsym))
    received = ours.encode(b"one chunk", nsym)
    received[3] ^= 1
    assert same(ours.decode(received, nsym), theirs.decode(received, nsym))
    assert same(ours.check(received, nsym), theirs.check(received, nsym))


@pytest.mark.parametrize("c_exp", [8, 12])
@pytest.mark.parametrize(
    "convert",
    [
        bytes,
        bytearray,
        list,
        tuple,
        memoryview,
        lambda data: array("B", data),
        lambda data: np.array(list(data), np.uint8),
        lambda data: memoryview(bytes(data) * 2)[::2],
    ],
)
def test_any_kind_of_message_is_the_same(convert: Callable[[bytes], Any], c_exp: int) -> None:
    ours, theirs = RSCodec(c_exp=c_exp), reedsolo.RSCodec(c_exp=c_exp)
    message = convert(b"\xef\xbb\xbfhello\r\n\0\xff")
    assert same(ours.encode(message), theirs.encode([int(symbol) for symbol in message]))


@pytest.mark.parametrize("dtype", ["i2", "u2", ">u2", "i4", "i8"])
def test_wider_integers_are_taken_by_value(dtype: str) -> None:
    message = np.array([1, 2, 255], dtype)
    assert RSCodec().encode(message) == RSCodec().encode([1, 2, 255])
    assert RSCodec(c_exp=12).encode(message) == RSCodec(c_exp=12).encode([1, 2, 255])


@pytest.mark.parametrize("order", ["C", "F"])
def test_rows_of_bytes_are_one_message(order: Any) -> None:
    rows = np.arange(12, dtype=np.uint8).reshape(3, 4).copy(order)
    ours, theirs = RSCodec(4), reedsolo.RSCodec(4)
    assert same(ours.encode(rows), theirs.encode(rows))
    received = np.array(ours.encode(rows), np.uint8).reshape(2, 8).copy(order)
    received[1, 2] ^= 1
    assert same(ours.decode(received, erase_pos=[3]), theirs.decode(received, erase_pos=[3]))
    assert ours.check(received) == [False]
    assert RSCodec(c_exp=12).encode(rows) == RSCodec(c_exp=12).encode(range(12))
    assert ours.encode(np.zeros((0, 4), np.uint8)) == b""
    with pytest.raises(TypeError, match="rows of bytes"):
        ours.encode(rows.astype(np.int32))


@pytest.mark.parametrize("convert", [bytes, bytearray, list])
@pytest.mark.parametrize(
    ("name", "value"), [("nsym", 4), ("nsym", 20), ("nsize", 30), ("nsize", np.int64(30))]
)
def test_an_assigned_size_acts_on_any_message(convert: Any, name: str, value: int) -> None:
    ours, theirs = RSCodec(10), reedsolo.RSCodec(10, single_gen=False)
    message = convert(range(100))
    assert len(ours.encode(message)) == 110
    for codec in [ours, theirs]:
        setattr(codec, name, value)
    received = ours.encode(message)
    assert same(received, theirs.encode(message))
    received[5] ^= 1
    assert same(ours.decode(convert(received)), theirs.decode(received))
    assert same(ours.check(convert(received)), theirs.check(received))
    assert pickle.loads(pickle.dumps(ours)).encode(message) == ours.encode(message)


@pytest.mark.parametrize("message", [b"data", list(b"data")])
def test_an_assigned_size_is_checked(message: Any) -> None:
    codec = RSCodec(10)
    codec.nsize = 10
    for call in [codec.encode, codec.decode, codec.check]:
        with pytest.raises(ValueError, match="less than nsize = 10"):
            call(message)


def test_text_is_latin_1_for_wide_symbols() -> None:
    assert same(RSCodec(c_exp=12).encode("café"), reedsolo.RSCodec(c_exp=12).encode("café"))


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda codec: codec(255), ValueError),
        (lambda codec: codec().encode("text"), TypeError),
        (lambda codec: codec().encode(5), TypeError),
        (lambda codec: codec().encode(None), TypeError),
        (lambda codec: codec().encode([256]), ValueError),
        (lambda codec: codec().encode([-1]), ValueError),
        (lambda codec: codec().encode([1.0]), TypeError),
        (lambda codec: codec().encode(b"data", 12), KeyError),
        (lambda codec: codec(4, c_exp=4, prim=0x13).encode(bytes(12)), ValueError),
        (lambda codec: codec().decode(bytes(20), erase_pos=[20]), IndexError),
    ],
)
def test_mistakes_raise_the_same_type(call: Callable[[type], None], error: type[Exception]) -> None:
    for codec in [RSCodec, reedsolo.RSCodec]:
        with pytest.raises(error):
            call(codec)


def test_erasures_past_the_last_chunk_are_ignored_by_both() -> None:
    call = (RSCodec().encode(b"data"), None, [1, 255, 1000])
    assert same(RSCodec().decode(*call), reedsolo.RSCodec().decode(*call))


def test_erasures_are_any_iterable() -> None:
    received = RSCodec().encode(b"data")
    received[1:3] = b"??"
    kinds: list[Any] = [(1, 2), {1, 2}, range(1, 3), np.array([1, 2]), b"\1\2", iter([1, 2])]
    for erase_pos in kinds:
        assert RSCodec().decode(received, erase_pos=erase_pos)[::2] == (b"data", b"\1\2")


class TestDifferences:
    """The rows about `RSCodec` in the table of docs/python.md, beside what reedsolo does."""

    def test_a_chunk_shorter_than_its_parity(self) -> None:
        cut = RSCodec().encode(bytes(245)) + bytes(3)
        assert reedsolo.RSCodec().decode(cut)[1] == cut
        assert reedsolo.RSCodec().check(cut) == [True, True]
        with pytest.raises(ReedSolomonError, match="has 3 symbols"):
            RSCodec().decode(cut)
        assert RSCodec().check(cut) == [True, False]

    def test_no_parity(self) -> None:
        assert reedsolo.RSCodec(0).decode(b"data")[0] == b""
        assert RSCodec(0).decode(b"data")[0] == b"data"

    def test_a_repeated_erasure(self) -> None:
        received = RSCodec().encode(b"data")
        with pytest.raises(reedsolo.ReedSolomonError):
            reedsolo.RSCodec().decode(received, erase_pos=[1, 1])
        assert RSCodec().decode(received, erase_pos=[1, 1])[0] == b"data"

    def test_a_boolean_erasure(self) -> None:
        received = RSCodec().encode(b"data")
        assert reedsolo.RSCodec().decode(received, erase_pos=[True])[2] == b"\1"
        with pytest.raises(TypeError, match="boolean"):
            RSCodec().decode(received, erase_pos=[True])

    def test_a_negative_erasure(self) -> None:
        received = RSCodec().encode(b"data")
        with pytest.raises((reedsolo.ReedSolomonError, ValueError)):
            reedsolo.RSCodec().decode(received, erase_pos=[-1])
        with pytest.raises(IndexError, match="-1"):
            RSCodec().decode(received, erase_pos=[-1])

    @pytest.mark.parametrize("arguments", [{"prim": 0x11B}, {"prim": 0x11C}, {"generator": 8}])
    def test_a_generator_that_misses_elements(self, arguments: dict[str, Any]) -> None:
        assert len(reedsolo.RSCodec(**arguments).encode(b"data")) == 14
        with pytest.raises(ValueError, match="generator"):
            RSCodec(**arguments)

    def test_a_symbol_that_is_too_wide(self) -> None:
        with pytest.raises(IndexError):
            reedsolo.RSCodec(4, c_exp=4).encode([16])
        with pytest.raises(ValueError, match="does not fit in 4 bits"):
            RSCodec(4, c_exp=4).encode([16])

    def test_an_array_of_wider_integers(self) -> None:
        message = array("i", b"\1\0\0\0")
        assert len(reedsolo.RSCodec().encode(message)) == 4 + 10
        assert len(RSCodec().encode(message)) == 1 + 10

    def test_rows_of_bytes_that_fill_several_chunks(self) -> None:
        rows = np.ones((20, 30), np.uint8)
        assert len(reedsolo.RSCodec().encode(rows)) == 600 + 10
        assert RSCodec().encode(rows) == reedsolo.RSCodec().encode(rows.tobytes())

    def test_encoding_after_nsym_is_assigned(self) -> None:
        ours, theirs = RSCodec(10), reedsolo.RSCodec(10)
        ours.nsym = theirs.nsym = 4
        with pytest.raises(KeyError):
            theirs.encode(b"data")
        assert ours.encode(b"data") == RSCodec(4).encode(b"data")

    def test_codecs_of_two_fields(self) -> None:
        for codec, is_right in [(reedsolo.RSCodec, False), (RSCodec, True)]:
            first = codec()
            encoded = first.encode(b"data")
            codec(prim=0x187)
            assert first.check(encoded) == [is_right]
