"""The functions of `reedsolo` 1.7.0 that programs call, on `Code`. Each takes a single word."""

from __future__ import annotations

import sys
from array import array
from collections.abc import Iterable, Sequence, Sized
from functools import lru_cache
from itertools import islice
from operator import index
from typing import TYPE_CHECKING, Any, SupportsIndex

from . import _fields
from ._fields import DEFAULT_PRIM, as_result, as_symbols
from ._native import (
    Code,
    ReedSolomonError,
    decode_chunks,
    generates_field,
    list_positions,
    powers,
    reduce,
)

if TYPE_CHECKING:
    from ._fields import Message
    from ._native import _Symbols


def init_tables(prim: int = DEFAULT_PRIM, generator: int = 2, c_exp: int = 8) -> list[Any]:
    """Sets the field of the module's functions, for all threads. It starts as the default here.

    Returns the logarithms, the powers of `generator` twice over, and the number of nonzero
    elements. No function reads those tables.
    """
    prim, generator, c_exp = map(index, (prim, generator, c_exp))
    _fields.check_generator(generator, c_exp)
    _fields.select(prim, generator, c_exp)
    count = (1 << c_exp) - 1
    exponentials = _new(powers(generator, prim, count), c_exp)
    logarithms = _new([0], c_exp) * (count + 1)
    for exponent, power in enumerate(exponentials):
        logarithms[power] = exponent
    return [logarithms, exponentials * 2, count]


def find_prime_polys(
    generator: int = 2, c_exp: int = 8, fast_primes: bool = False, single: bool = False
) -> Any:  # noqa: ANN401
    """The list of the polynomials of degree `c_exp` whose field `generator` generates.

    `fast_primes` keeps only those that are prime as integers. With `single`, the result is the
    least of them, or an empty list if there is none.
    """
    generator, c_exp = index(generator), index(c_exp)
    _fields.check_bits(c_exp)
    is_element = 2 <= generator < 1 << c_exp
    found = _fields.polynomials(generator, c_exp, fast_primes) if is_element else iter(())
    return next(found, []) if single else list(found)


def rs_generator_poly(nsym: int, fcr: int = 0, generator: int = 2) -> _Symbols:
    """The product of x - `generator`^(`fcr` + j) for j < `nsym`, highest term first."""
    prim, bits = _fields.selected
    return _new(_generator_poly(prim, bits, nsym, fcr, generator), bits)


def rs_generator_poly_all(max_nsym: int, fcr: int = 0, generator: int = 2) -> dict[int, _Symbols]:
    """`rs_generator_poly` for each `nsym` below `max_nsym`. The keys 0 and 1 are always there."""
    # The longest comes first, so that one that is too long is refused at once.
    found = {nsym: rs_generator_poly(nsym, fcr, generator) for nsym in reversed(range(max_nsym))}
    return {0: rs_generator_poly(0), 1: rs_generator_poly(0)} | dict(reversed(found.items()))


def rs_encode_msg(
    msg_in: Message,
    nsym: int,
    fcr: int = 0,
    generator: int = 2,
    gen: Sequence[int] | None = None,
) -> _Symbols:
    """The message, followed by `nsym` parity symbols.

    A generator polynomial `gen` overrides `nsym`, `fcr` and `generator`. It is slower if it is not
    the one that they give.
    """
    prim, bits = _fields.selected
    symbols, length = _word(msg_in, bits)
    code = _code(prim, nsym, fcr, generator, length + nsym)
    parity = code.encode(symbols, shortened=True)
    if gen is not None:
        if not 0 < len(gen) <= 1 << bits or gen[0] != 1:
            raise ValueError(f"gen must start with 1, and have at most {1 << bits} terms")
        if tuple(gen) != _generator_poly(prim, bits, nsym, fcr, generator):
            lower_terms = array("I", iter(gen))[1:]
            dividend = array("I", iter(symbols)) + array("I", [0]) * len(lower_terms)
            reduce(dividend, lower_terms, prim)
            return _new(symbols, bits) + _new(dividend[length:], bits)
    return bytearray(symbols) + parity if bits <= 8 else as_result(symbols + parity, bits)


def rs_check(msg: Message, nsym: int, fcr: int = 0, generator: int = 2) -> bool:
    """Whether `msg`, with its parity, is a codeword."""
    prim, bits = _fields.selected
    symbols, length = _word(msg, bits)
    code = _code(prim, nsym, fcr, generator, length)
    return length >= nsym and code.check(symbols, shortened=True)


def rs_correct_msg(
    msg_in: Message,
    nsym: int,
    fcr: int = 0,
    generator: int = 2,
    erase_pos: Iterable[SupportsIndex] | None = None,
    only_erasures: bool = False,
) -> tuple[_Symbols, _Symbols, list[int]]:
    """The corrected message, its parity, and the errata: `erase_pos`, then the errors descending.

    It succeeds and fails as `RSCodec.decode` does for one chunk.
    """
    return _correct(msg_in, nsym, fcr, generator, erase_pos, only_erasures)[:3]


def rs_correct_msg_nofsynd(
    msg_in: Message,
    nsym: int,
    fcr: int = 0,
    generator: int = 2,
    erase_pos: Iterable[SupportsIndex] | None = None,
    only_erasures: bool = False,
) -> tuple[_Symbols, _Symbols, list[int]]:
    """`rs_correct_msg`, with another list of errata: `erase_pos`, then all of them descending.

    The list is empty if there are no errors, and every erased symbol should be zero.
    """
    message, parity, errata, erasures = _correct(
        msg_in, nsym, fcr, generator, erase_pos, only_erasures
    )
    word = message + parity
    if errata == erasures and not any(word[position] for position in erasures):
        return message, parity, []
    return message, parity, erasures + sorted(set(errata), reverse=True)


def _correct(
    msg_in: Message,
    nsym: int,
    fcr: int,
    generator: int,
    erase_pos: Iterable[SupportsIndex] | None,
    only_erasures: bool,
) -> tuple[_Symbols, _Symbols, list[int], list[int]]:
    """What `rs_correct_msg` returns, and the erasures."""
    prim, bits = _fields.selected
    symbols, length = _word(msg_in, bits)
    code = _code(prim, nsym, fcr, generator, length)
    if length < nsym:
        raise ReedSolomonError(f"the word has {length} symbols, and its parity alone is {nsym}")
    if only_erasures:
        code = code.with_error_limit(0)
    erasures = [] if erase_pos is None else list_positions(erase_pos, length)
    message, word, errata = decode_chunks(code, symbols, erasures)
    return as_result(message, bits), as_result(word[len(message) :], bits), list(errata), erasures


def _word(data: Message, bits: int) -> tuple[_Symbols, int]:
    """`as_symbols`, reading no more of an iterator than shows it to be too long."""
    if isinstance(data, Iterable) and not isinstance(data, Sized):
        data = islice(data, 1 << bits)
    return as_symbols(data, bits)


def _code(prim: int, nsym: int, fcr: int, generator: int, length: int) -> Code:
    """The code for one word of `length` symbols."""
    nsym, fcr, generator = map(index, (nsym, fcr, generator))
    if nsym < 0:
        raise ValueError(f"nsym must be at least 0, not {nsym}")
    return _fields.code(prim, generator, fcr, nsym, sys.maxsize, length)


@lru_cache(maxsize=32)
def _generator_poly(prim: int, bits: int, nsym: int, fcr: int, generator: int) -> tuple[int, ...]:
    """It is the codeword of the message 1."""
    nsym = index(nsym)
    if nsym == (1 << bits) - 1 and generates_field(generator, prim):
        # No code has that much parity. Every nonzero element is a root.
        return (1, *[0] * (nsym - 1), 1)
    one, _ = as_symbols([1], bits)
    return (1, *_code(prim, nsym, fcr, generator, nsym + 1).encode(one, shortened=True))


def _new(values: Iterable[int], bits: int) -> _Symbols:
    """The values in the type that reedsolo returns."""
    return bytearray(iter(values)) if bits <= 8 else array("i", iter(values))
