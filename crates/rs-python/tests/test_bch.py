"""`Bch`: its bytes, its buffers, its exceptions and its pickles."""

import copy
import pickle
import random

import numpy as np
import pytest

from rs_codec import Bch, ReedSolomonError


def test_the_parity_has_the_fixed_bytes() -> None:
    data = bytes([1, 2, 3, 4])
    assert type(Bch(0x201B, 4, 32).encode(data)) is bytes
    assert Bch(0x201B, 4, 32).encode(data).hex() == "02daf0eee16220"
    assert Bch(0x201B, 4, 32, lsb_first=True).encode(data).hex() == "6125625db8720e"
    assert Bch(0x43, 5, 32).encode(data).hex() == "f4da0ac0"


@pytest.mark.parametrize("lsb_first", [False, True])
@pytest.mark.parametrize(("polynomial", "errors", "bits"), [(0x25, 2, 21), (0x1002D, 300, 9001)])
def test_decode_corrects_in_place(polynomial: int, errors: int, bits: int, lsb_first: bool) -> None:
    rng, bch = random.Random(1), Bch(polynomial, errors, bits, lsb_first)
    data = bytearray(rng.randbytes(bch.data_bytes))
    parity = bytearray(bch.encode(data))
    sent = data + parity
    positions = sorted(rng.sample(range(bits + bch.parity_bits), errors))
    for position in positions:
        buffer, bit = (data, position) if position < bits else (parity, position - bits)
        buffer[bit // 8] ^= 1 << (bit % 8 if lsb_first else 7 - bit % 8)
    assert not bch.check(data, parity)
    assert bch.decode(data, parity) == positions
    assert data + parity == sent
    assert bch.check(bytes(data), bytes(parity))
    assert bch.decode(data, parity) == []


def test_data_and_parity_may_be_strided_parts_of_one_page() -> None:
    bch, page = Bch(0x201B, 4, 64), np.zeros(30, np.uint8)
    page[2], page[16] = 0x01, 0x80
    assert bch.decode(page[:16:2], page[16::2]) == [15, 64]
    assert not page.any()


def test_a_call_that_raises_changes_nothing() -> None:
    bch, data, parity = Bch(0x201B, 4, 64), bytearray(b"too much"), bytearray(7)
    with pytest.raises(ReedSolomonError, match="more than 4 bits"):
        bch.decode(data, parity)
    with pytest.raises(TypeError, match="parity is read-only"):
        bch.decode(data, bytes(parity))
    with pytest.raises(ValueError, match="overlaps"):
        bch.decode(data, memoryview(data)[1:])
    with pytest.raises(ValueError, match="expected 7 bytes of parity, but got 6"):
        bch.decode(data, parity[1:])
    with pytest.raises(ValueError, match="expected 8 bytes of data, but got 0"):
        bch.encode(b"")
    assert data + parity == b"too much" + bytes(7)


@pytest.mark.parametrize(
    ("polynomial", "errors", "bits", "message"),
    [
        (7, 1, 1, "from 3 to 32"),
        (0x11B, 1, 8, "not primitive"),
        (0x43, 0, 8, "at least 1 error"),
        (0x43, 5, 37, "room for 36"),
    ],
)
def test_bad_parameters_are_refused(polynomial: int, errors: int, bits: int, message: str) -> None:
    with pytest.raises(ValueError, match=message):
        Bch(polynomial, errors, bits)


def test_a_pickle_holds_the_arguments() -> None:
    bch = Bch(0x43, 5, 30, lsb_first=True)
    stored = b"crs_codec\nBch\n(I67\nI5\nI30\nI01\ntR."
    for again in [pickle.loads(pickle.dumps(bch)), pickle.loads(stored), copy.deepcopy(bch)]:
        assert repr(again) == "Bch(0x43, 5, 30, lsb_first=True)"
        assert (again.parity_bits, again.data_bytes, again.parity_bytes) == (27, 4, 4)
        assert again.encode(b"abcd") == bch.encode(b"abcd")
