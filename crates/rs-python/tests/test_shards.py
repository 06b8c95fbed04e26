"""`ShardCode`."""

import mmap
import pickle
from itertools import combinations

import numpy as np
import pytest

from rs_codec import ReedSolomonError, ShardCode

FORMATS = [
    "native",
    "backblaze",
    "cauchy",
    "jerasure",
    "zfec",
    "raid6",
    "leopard8",
    "jam",
    "leopard16",
]


def stripe(code: ShardCode, length: int) -> np.ndarray:
    shape = (code.data_shards + code.parity_shards, length)
    shards = np.random.default_rng(1).integers(256, size=shape, dtype=np.uint8)
    code.encode(shards[: code.data_shards], shards[code.data_shards :])
    return shards


def test_known_answers() -> None:
    data = [b"\1", b"\2", b"\3", b"\4"]
    assert ShardCode(4, 2, "Cauchy").encode(data) == [b"\x48", b"\x0f"]
    assert ShardCode(4, 2, format="backblaze").encode(data) == [b"\x45", b"\x5e"]
    parity = ShardCode(2, 3, "Leopard16").encode([b"\1" * 64, b"\2" * 64])
    halves = [(0x10, 0x08), (0x42, 0x0A), (0x10, 0x04)]
    assert parity == [bytes([low] * 32 + [high] * 32) for low, high in halves]


@pytest.mark.parametrize("name", FORMATS)
def test_every_call_in_a_pickled_code(name: str) -> None:
    code = pickle.loads(pickle.dumps(ShardCode(5, 2, name)))
    original = stripe(ShardCode(5, 2, name), 50_000)
    shards = original.copy()
    assert code.format == name
    shards[[1, 6]] = 0
    assert not code.check(shards)
    code.recover(shards, [1, 6], wanted=[1])
    assert not shards[6].any()
    assert code.diagnose([shard.tobytes() for shard in shards]) == [6]
    assert code.repair(shards) == [6]
    assert (shards == original).all()

    code.update_parity(2, 7, shards[2, 7:10], b"new", shards[5:])
    shards[2, 7:10] = list(b"new")
    assert code.check(shards)
    parity = np.zeros_like(shards[5:])
    for index in range(5):
        code.update_parity(index, 0, None, shards[index], parity)
    assert (parity == shards[5:]).all()
    assert code.join(code.split(b"seven b"), 7) == b"seven b"


def test_three_corrupt_shards_are_found_jointly() -> None:
    code = ShardCode(10, 4, "cauchy")
    original = stripe(code, 101)
    shards = original.copy()
    shards[[0, 5, 12]] = 0
    with pytest.raises(ReedSolomonError):
        code.repair(shards)
    assert code.repair_jointly(shards) == [0, 5, 12]
    assert (shards == original).all()


def test_swapped_shards_mislead_repair_but_not_within_a_margin() -> None:
    code = ShardCode(10, 4)
    careful = pickle.loads(pickle.dumps(code.with_error_limit(0)))
    assert repr(careful) == "ShardCode(10, 4, 'native').with_error_limit(0)"
    original, misled = stripe(code, 64), 0
    for pair in combinations(range(2, 14), 2):
        shards = original.copy()
        shards[[*pair]] = shards[[*reversed(pair)]]
        swapped = shards.copy()
        for call in [careful.diagnose, careful.repair_jointly, careful.repair]:
            with pytest.raises(ReedSolomonError):
                call(shards, [0, 1])
        assert (shards[2:] == swapped[2:]).all()
        try:
            foreseen = code.diagnose(swapped, [0, 1])
        except ReedSolomonError:
            continue
        assert code.repair(swapped, [0, 1]) == foreseen
        misled += code.check(swapped) and (swapped != original).any()
    assert misled == 46


def test_an_error_limit_allows_that_many() -> None:
    code = ShardCode(10, 4, "cauchy").with_error_limit(1)
    shards = stripe(code, 10)
    shards[[3, 8]] ^= 1
    with pytest.raises(ReedSolomonError, match="more than 1 errors"):
        code.repair(shards)
    assert code.repair(shards, [8]) == [3, 8]


def test_a_pickle_of_version_0_1_loads() -> None:
    code = pickle.loads(b"crs_codec\nShardCode\n(I4\nI2\nVcauchy\ntR.")
    assert repr(code) == "ShardCode(4, 2, 'cauchy')"


@pytest.mark.parametrize(("name", "shard_len"), [("native", 4), ("cauchy", 3)])
def test_split_pads_to_whole_symbols(name: str, shard_len: int) -> None:
    code = ShardCode(3, 2, name)
    shards = code.split(b"seven b")
    assert b"".join(shards) == b"seven b".ljust(5 * shard_len, b"\0")
    assert [len(shard) for shard in shards] == [shard_len] * 5
    assert code.split(b"") == [bytes(shard_len // 2)] * 5


def test_mistakes_name_their_cause() -> None:
    with pytest.raises(ValueError, match="the formats are native, backblaze"):
        ShardCode(4, 2, "isal")
    with pytest.raises(ValueError, match="at most 2 parity"):
        ShardCode(4, 3, "raid6")
    with pytest.raises(ValueError, match="even"):
        ShardCode(1, 1).encode([b"odd"])
    with pytest.raises(ValueError, match="expected 2 data shards"):
        ShardCode(2, 1).encode([])


def test_sizes_past_any_memory_raise() -> None:
    code = ShardCode(1, 32768)
    # The pages are never touched.
    data = mmap.mmap(-1, 1 << 33, prot=mmap.PROT_READ, flags=mmap.MAP_PRIVATE)
    with pytest.raises(MemoryError, match="of the shards"):
        code.split(data)
    with pytest.raises(MemoryError, match="of the positions"):
        code.recover(code.split(b"ab"), range(1 << 55))
