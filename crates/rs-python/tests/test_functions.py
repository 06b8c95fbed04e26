"""The functions of `reedsolo` against `reedsolo` itself."""

import inspect
from random import Random
from typing import Any

import numpy as np
import pytest
import reedsolo

import rs_codec
from test_reedsolo import SEED, same

NAMES = [name for name in rs_codec.__all__ if name.islower() and hasattr(reedsolo, name)]
# prim, generator and c_exp
FIELDS = [(0x11D, 2, 8), (0x11B, 3, 8), (0x13, 2, 4), (0x409, 2, 10), (0x20009, 2, 17)]


def both(name: str, *arguments: Any, **keywords: Any) -> Any:
    """What the function of this name gives in both modules."""
    ours, theirs = (getattr(m, name)(*arguments, **keywords) for m in [rs_codec, reedsolo])
    assert same(ours, theirs), (name, arguments, keywords)
    return ours


@pytest.fixture(autouse=True)
def _default_field() -> None:
    both("init_tables")


def test_arguments_have_the_same_names_and_defaults() -> None:
    def arguments(function: Any) -> list[tuple[str, object]]:
        return [(p.name, p.default) for p in inspect.signature(function).parameters.values()]

    assert len(NAMES) == 8
    for name in NAMES:
        assert arguments(getattr(rs_codec, name)) == arguments(getattr(reedsolo, name))


@pytest.mark.parametrize(("prim", "generator", "bits"), FIELDS)
def test_words_within_capacity_are_the_same(prim: int, generator: int, bits: int) -> None:
    rng, most = Random(SEED), min(both("init_tables", prim, generator, bits)[2], 300)
    for _ in range(60):
        nsym, fcr = rng.randint(1, 12), rng.choice([0, 1, 120, -3])
        length = rng.choice([0, 1, most - nsym, rng.randint(0, most - nsym)])
        message = [rng.choice([0, rng.getrandbits(bits)]) for _ in range(length)]
        code = (nsym, fcr, generator)
        sent = both("rs_encode_msg", message, *code)
        assert both("rs_encode_msg", message, *code, both("rs_generator_poly", *code)) == sent

        only_erasures, erased = rng.random() < 0.2, rng.choice([0, rng.randint(0, nsym)])
        errors = 0 if only_erasures else rng.randint(0, (nsym - erased) // 2)
        positions, received = rng.sample(range(len(sent)), erased + errors), sent[:]
        for position in positions:
            received[position] = rng.choice([0, received[position], rng.getrandbits(bits)])
        assert both("rs_check", received, *code) == (received == sent)
        before = received[:]
        for name in ["rs_correct_msg", "rs_correct_msg_nofsynd"]:
            data, parity, _ = both(name, received, *code, positions[:erased], only_erasures)
            assert (data + parity, received) == (sent, before)


@pytest.mark.parametrize("bits", [8, 10])
def test_any_generator_polynomial_overrides_the_arguments(bits: int) -> None:
    both("init_tables", both("find_prime_polys", c_exp=bits, single=True), 2, bits)
    for gen in [both("rs_generator_poly", 4, 1), both("rs_generator_poly", 7), [1, 2, 3], [1]]:
        for message in [[], [1, 0, 255, 7]]:
            both("rs_encode_msg", message, 4, gen=gen)


@pytest.mark.parametrize("max_nsym", [0, 1, 2, 9, 16])
def test_all_generator_polynomials_are_the_same(max_nsym: int) -> None:
    both("init_tables", 0x13, 2, 4)
    both("rs_generator_poly_all", max_nsym)
    both("rs_generator_poly_all", max_nsym, fcr=3, generator=4)


@pytest.mark.parametrize("bits", range(2, 10))
def test_the_same_polynomials_are_found(bits: int) -> None:
    for generator in [1, 2, 3]:
        for fast_primes in [False, True]:
            for single in [False, True]:
                both("find_prime_polys", generator, bits, fast_primes, single)


@pytest.mark.parametrize("message", [b"data", bytearray(b"data"), np.ones((2, 3), np.uint8)])
def test_buffers_are_the_same(message: Any) -> None:
    both("rs_correct_msg", bytes(both("rs_encode_msg", message, 4)), 4)


def test_a_generator_of_few_powers_serves_a_short_word() -> None:
    both("rs_encode_msg", b"data", 4, generator=8)
    with pytest.raises(ValueError, match="order 85"):
        rs_codec.rs_encode_msg(bytes(100), 4, generator=8)


def test_a_codec_sets_the_field_but_does_not_follow_it() -> None:
    usual, codec = both("rs_encode_msg", b"data", 10), rs_codec.RSCodec(prim=0x187)
    reedsolo.RSCodec(prim=0x187)
    other = both("rs_encode_msg", b"data", 10)
    both("init_tables")
    assert codec.encode(b"data") == other != usual


@pytest.mark.parametrize("module", [rs_codec, reedsolo])
def test_mistakes_raise_the_same_type(module: Any) -> None:
    with pytest.raises(ValueError, match="too long"):
        module.rs_encode_msg(bytes(252), 4)
    for correct in [module.rs_correct_msg, module.rs_correct_msg_nofsynd]:
        with pytest.raises(ValueError, match="too long"):
            correct(bytes(256), 4)
        with pytest.raises(IndexError):
            correct(bytes(10), 4, erase_pos=[10])
        with pytest.raises(module.ReedSolomonError):
            correct(bytes(10), 4, erase_pos=[1, 2, 3, 4, 5])
        with pytest.raises(module.ReedSolomonError):
            correct(b"far too much damage to correct", 10)
        with pytest.raises(module.ReedSolomonError):
            correct(b"\1" + bytes(9), 4, erase_pos=[3], only_erasures=True)


def test_what_is_no_code_is_refused() -> None:
    with pytest.raises(ValueError, match="no field"):
        rs_codec.init_tables(0x11B)
    both("rs_encode_msg", b"the field is as it was", 4)
    with pytest.raises(ValueError, match="must start with 1"):
        rs_codec.rs_encode_msg(b"data", 2, gen=[5, 2, 3])
    with pytest.raises(ValueError, match="too long"):
        rs_codec.rs_check(bytes(256), 4)
    with pytest.raises(rs_codec.ReedSolomonError, match="has 3 symbols"):
        rs_codec.rs_correct_msg(bytes(3), 4)
    assert not rs_codec.rs_check(bytes(3), 4)
