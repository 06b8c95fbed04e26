"""Masks, reused buffers, and iterables or results too large to hold."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from itertools import chain, count, repeat
from typing import Any

import numpy as np
import pytest

import rs_codec
from rs_codec import Code, RSCodec, ShardCode

CODE, SHARD_CODE = Code(4, 2), ShardCode(4, 2)
MASK = [False, False, False, True, False, False]

# Each takes a matrix of 6 shards of 6 bytes, and some positions.
CALLS_WITH_POSITIONS: list[Callable[[Any, Any], object]] = [
    lambda rows, positions: CODE.decode(rows[0], positions),
    lambda rows, positions: CODE.decode(rows[0], positions, shortened=True),
    lambda rows, positions: CODE.decode_batch(rows, positions),
    lambda rows, positions: CODE.correct_message(rows, positions),
    lambda rows, positions: SHARD_CODE.recover(rows, positions),
    lambda rows, positions: SHARD_CODE.recover(rows, [0, 1], positions),
    lambda rows, positions: SHARD_CODE.repair(rows, positions),
    lambda rows, positions: SHARD_CODE.diagnose(rows, positions),
    lambda rows, positions: SHARD_CODE.repair_jointly(rows, positions),
]
STAND_INS: list[Callable[[Any, Any], object]] = [
    lambda rows, positions: RSCodec(2).decode(rows[0], erase_pos=positions),
    lambda rows, positions: rs_codec.rs_correct_msg(rows[0], 2, erase_pos=positions),
    lambda rows, positions: rs_codec.rs_correct_msg_nofsynd(rows[0], 2, erase_pos=positions),
]


def matrix() -> np.ndarray:
    return np.arange(36, dtype=np.uint8).reshape(6, 6)


@pytest.mark.parametrize("call", CALLS_WITH_POSITIONS + STAND_INS)
@pytest.mark.parametrize("mask", [MASK, np.array(MASK), np.array(MASK).data, [3, True]])
def test_booleans_are_no_positions(call: Callable[[Any, Any], object], mask: Any) -> None:
    rows = matrix()
    with pytest.raises(TypeError, match="not the boolean"):
        call(rows, mask)
    assert (rows == matrix()).all()


@pytest.mark.parametrize("place", [(True, 0), (0, False), (np.True_, 0), (0, np.False_)])
def test_booleans_name_no_shard_or_offset(place: tuple[Any, Any]) -> None:
    with pytest.raises(TypeError, match="not the boolean"):
        SHARD_CODE.update_parity(*place, None, b"ab", matrix()[4:])


def refilled(rows: Any, wrap: Callable[[bytearray], Any], buffers: int = 1) -> Iterator[Any]:
    pool = [bytearray(len(rows[0])) for _ in range(buffers)]
    for index, row in enumerate(rows):
        pool[index % buffers][:] = bytes(row)
        yield wrap(pool[index % buffers])


@pytest.mark.parametrize("buffers", [1, 3])
@pytest.mark.parametrize(
    "wrap", [lambda b: b, lambda b: memoryview(b).toreadonly(), lambda b: np.frombuffer(b, "u1")]
)
def test_a_reused_buffer_is_refused(wrap: Callable[[bytearray], Any], buffers: int) -> None:
    with pytest.raises(ValueError, match=r"data\[0\] changed after it was yielded"):
        SHARD_CODE.encode(refilled(matrix()[:4], wrap, buffers))
    with pytest.raises(ValueError, match="reused"):
        SHARD_CODE.check(refilled(matrix(), wrap, buffers))
    with pytest.raises(ValueError, match="reused"):
        SHARD_CODE.diagnose(refilled(matrix(), wrap, buffers))
    with pytest.raises(ValueError, match="reused"):
        SHARD_CODE.join(refilled(matrix(), wrap, buffers), 24)


def test_a_reused_buffer_is_refused_by_calls_that_write() -> None:
    with pytest.raises(ValueError, match="overlaps"):
        SHARD_CODE.recover(refilled(matrix(), memoryview), [0])
    with pytest.raises(ValueError, match="overlaps"):
        SHARD_CODE.repair(refilled(matrix(), memoryview))
    with pytest.raises(ValueError, match="overlaps"):
        SHARD_CODE.encode(matrix()[:4], refilled(matrix()[4:], memoryview))


def test_an_iterator_whose_shards_stay_as_they_were_is_taken() -> None:
    rows, zeros = matrix()[:4], bytearray(6)
    assert SHARD_CODE.encode(refilled(rows, bytes)) == SHARD_CODE.encode(rows)
    assert SHARD_CODE.encode(refilled(rows, memoryview, 4)) == SHARD_CODE.encode(rows)
    rows[1:] = 0
    assert SHARD_CODE.encode(chain(rows[:1], repeat(zeros, 3))) == SHARD_CODE.encode(rows)


@pytest.mark.parametrize("call", CALLS_WITH_POSITIONS)
def test_endless_positions_end_at_the_first_out_of_range(call: Callable[..., object]) -> None:
    with pytest.raises(IndexError, match="out of range"):
        call(matrix(), count())


def test_endless_repeats_are_refused() -> None:
    with pytest.raises(ValueError, match="for only 6 symbols"):
        CODE.decode(bytearray(6), repeat(0))


def test_endless_shards_are_refused() -> None:
    rows, endless = matrix(), map(bytearray, repeat(6))
    calls: list[tuple[str, Callable[[], object]]] = [
        ("4 data shards", lambda: SHARD_CODE.encode(endless)),
        ("2 parity shards", lambda: SHARD_CODE.encode(rows[:4], endless)),
        ("2 parity shards", lambda: SHARD_CODE.update_parity(0, 0, None, b"ab", endless)),
        ("6 shards", lambda: SHARD_CODE.check(endless)),
        ("6 shards", lambda: SHARD_CODE.diagnose(endless)),
        ("6 shards", lambda: SHARD_CODE.join(endless, 1)),
        ("6 shards", lambda: SHARD_CODE.recover(endless, [0])),
        ("6 shards", lambda: SHARD_CODE.repair(endless)),
    ]
    for expected, call in calls:
        with pytest.raises(ValueError, match=f"expected {expected}, but got more"):
            call()
    with pytest.raises(ValueError, match="expected 4 data shards, but got 6"):
        SHARD_CODE.encode(rows)


def test_more_elements_than_a_field_has_are_refused() -> None:
    class Endless:
        def __getitem__(self, index: int) -> int:
            return 1

    too_many: list[Any] = [range(2**40), range(2**70), Endless()]
    for elements in too_many:
        with pytest.raises(ValueError, match=r"points are too many: .* at most 256"):
            Code.evaluation(0x11B, elements, 2)
        with pytest.raises(ValueError, match="multipliers are too many"):
            Code.generalized(0x11B, range(4), elements, 2)
    with pytest.raises(ValueError, match="cannot have 50 bits"):
        Code.evaluation(1 << 50, range(2**40), 2)
    with pytest.raises(TypeError, match="must be a sequence"):
        Code.evaluation(0x11B, {1, 2, 3}, 2)  # type: ignore[arg-type]


def test_endless_words_are_refused() -> None:
    rs_codec.init_tables()
    with pytest.raises(ValueError, match="too long"):
        rs_codec.rs_encode_msg(repeat(0), 4)
    with pytest.raises(ValueError, match="too long"):
        rs_codec.rs_generator_poly_all(2**40)


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
@pytest.mark.parametrize(
    ("setup", "call"),
    [
        ("", "Code.evaluation(0x1000000AF, range(2**31), 2)"),
        ("", "RSCodec(c_exp=17, prim=0x20009).encode(range(2**40))"),
        ("", "RSCodec().decode(bytes(20), erase_pos=range(2**40))"),
        ("", "init_tables(0x80000009, 2, 31)"),
        ("", "ShardCode(1, 1000).encode([bytes(1 << 20)])"),
        ("", "ShardCode(1, 1000).split(bytes(1 << 20))"),
        # The list of results is larger than the words.
        ("words = bytes(6 << 20)", "Code(1, 1).check_message(words)"),
        # So are its integers.
        ("lost = range(300, 1 << 20)", "RSCodec().decode(bytes(20), erase_pos=lost)"),
    ],
)
def test_a_lack_of_memory_raises(setup: str, call: str) -> None:
    program = f"""
import resource
from rs_codec import *
{setup}
limit = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize() + (24 << 20)
resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
try:
    {call}
except MemoryError:
    print("raised")
"""
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (result.returncode, result.stdout) == (0, "raised\n"), result.stderr
