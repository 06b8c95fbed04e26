"""Every kind of buffer gets the right result, or an exception that names the cause."""

import ctypes
import mmap
import sys
import threading
from array import array
from collections.abc import Callable
from typing import Any

import numpy as np
import pytest

from rs_codec import Code, ShardCode

CODE = Code(11, 6, 16)
SENT = np.array([*range(300, 311), *CODE.encode(array("H", range(300, 311)))], np.uint16)


@pytest.mark.parametrize(
    "allocate",
    [
        lambda: array("H", bytes(34)),
        lambda: (ctypes.c_uint16 * 17)(),
        lambda: memoryview(mmap.mmap(-1, 34)).cast("H"),
        lambda: np.zeros(17, np.int16),
        lambda: np.zeros(51, np.uint16)[::3],
        lambda: np.zeros(17, np.uint16)[::-1],
        lambda: np.zeros((17, 4), np.uint16)[:, 2],
        lambda: np.zeros(35, np.uint8)[1:].view(np.uint16),
    ],
)
def test_a_word_is_corrected_where_it_lies(allocate: Callable[[], Any]) -> None:
    word = allocate()
    view = np.asarray(word).view(np.uint16)
    view[:] = SENT
    view[3] = 0
    assert CODE.decode(word) == [3]
    assert (view == SENT).all()


@pytest.mark.parametrize(
    ("word", "cause"),
    [
        (np.frombuffer(SENT.tobytes(), np.uint16), "read-only"),
        (SENT.astype(np.float16), "16-bit integers"),
        (SENT.astype(np.uint32), "not 32-bit"),
        (SENT.astype(SENT.dtype.newbyteorder()), "native byte order"),
        (SENT.astype(object), "Python objects"),
        (bytearray(34), "not 8-bit"),
        (list(SENT), "must be a buffer"),
        (None, "must be a buffer"),
    ],
)
def test_a_wrong_buffer_is_refused(word: Any, cause: str) -> None:
    with pytest.raises(TypeError, match=cause):
        CODE.decode(word)


def test_overlap_is_refused_only_where_the_call_writes() -> None:
    code, memory = ShardCode(2, 1, "raid6"), memoryview(bytearray(range(12)))
    assert code.encode([memory[:4], memory[:4]]) == [bytes(4)]
    with pytest.raises(ValueError, match="overlaps"):
        code.encode([memory[:4], memory[4:8]], [memory[7:11]])
    with pytest.raises(ValueError, match="overlaps"):
        code.repair([memory[:4]] * 3)
    with pytest.raises(ValueError, match="overlaps"):
        CODE.decode(np.lib.stride_tricks.as_strided(SENT.copy(), (17,), (0,)))
    assert memory == bytes(range(12))


def test_shards_may_interleave() -> None:
    columns = np.arange(12, dtype=np.uint8).reshape(4, 3).T
    ShardCode(2, 1, "raid6").encode(columns[:2], columns[2:])
    assert (columns[2] == columns[0] ^ columns[1]).all()


def test_only_the_shards_to_rebuild_must_be_writable() -> None:
    code, lost = ShardCode(2, 1, "raid6"), bytearray(1)
    code.recover([b"\1", lost, b"\3"], [1])
    assert lost == b"\2"
    with pytest.raises(TypeError, match=r"shards\[0\] is read-only"):
        code.recover([b"\1", lost, b"\3"], [0])


def test_other_threads_run_during_long_work() -> None:
    """At this switch interval, only a call that gives up the GIL lets the other thread in."""
    code, words = Code(223, 32), bytearray(255 * 20_000)
    gate, ran = threading.Event(), []

    def wait_and_run() -> None:
        gate.wait()
        ran.append(True)

    other, interval = threading.Thread(target=wait_and_run), sys.getswitchinterval()
    other.start()
    sys.setswitchinterval(1000)
    try:
        gate.set()
        for _ in range(2000):
            code.encode_batch(words)
            if ran:
                break
        assert ran
    finally:
        sys.setswitchinterval(interval)
        other.join()
