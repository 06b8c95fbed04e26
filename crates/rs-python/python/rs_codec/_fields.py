"""Fields, codes and messages as `reedsolo` describes them, for `RSCodec` and the functions."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator
from functools import lru_cache
from math import isqrt
from operator import index
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeAlias

from ._native import Code, Cyclic, generates_field

if TYPE_CHECKING:
    from ._native import _Buffer, _Symbols

    Message: TypeAlias = _Buffer | Iterable[SupportsIndex] | str

DEFAULT_PRIM = 0x11D
# Results are arrays of C ints, which are signed.
_MAX_BITS = 31

# The polynomial of the functions' field, and its degree.
selected = (DEFAULT_PRIM, 8)

# Programs build a codec for each message, so what that finds out is kept.
_generates_field = lru_cache(generates_field)


def check_bits(bits: int) -> None:
    if not 2 <= bits <= _MAX_BITS:
        raise ValueError(f"symbols must have 2 to {_MAX_BITS} bits, not {bits}")


def check_generator(generator: int, bits: int) -> None:
    check_bits(bits)
    if not 2 <= generator < 1 << bits:
        raise ValueError(f"generator must be from 2 to {(1 << bits) - 1}, not {generator}")


def select(prim: int, generator: int, bits: int) -> None:
    """Checks a field whose `generator` passed `check_generator`, and makes it the functions'."""
    global selected
    if prim >> bits != 1:
        raise ValueError(f"prim must have degree c_exp = {bits}, and {prim:#x} does not")
    if not _generates_field(generator, prim):
        raise ValueError(f"the powers of generator {generator} modulo {prim:#x} are no field")
    selected = (prim, bits)


def polynomials(generator: int, bits: int, only_primes: bool) -> Iterator[int]:
    """Those that suit `generator`, ascending. As in reedsolo, that of all ones is not tried."""
    for prim in range((1 << bits) + 1, (2 << bits) - 1, 2):
        if only_primes and not all(prim % divisor for divisor in range(3, isqrt(prim) + 1, 2)):
            continue
        if generates_field(generator, prim):
            yield prim


@lru_cache
def choose_prim(generator: int, bits: int) -> int:
    """The least polynomial that suits `generator` and is also a prime number, as reedsolo's is."""
    for prim in polynomials(generator, bits, only_primes=True):
        return prim
    raise ValueError(f"found no polynomial of degree {bits} for generator {generator}: give prim")


def code(prim: int, generator: int, fcr: int, nsym: int, chunk_len: int, length: int) -> Code:
    """The code for `length` encoded symbols in chunks of `chunk_len`.

    A wide field's chunks can be far longer than the message, so the code is only as long as the
    next power of two. `chunk_len` may also exceed the field, if no message does.
    """
    bits = prim.bit_length() - 1
    most, longest = (1 << bits) - 1, index(max(min(chunk_len, length), nsym + 1))
    if longest > most:
        raise ValueError(
            f"Message is too long: a chunk of {longest} symbols of {bits} bits, where the most is "
            f"{most}"
        )
    word_len = min(chunk_len, most, 1 << max(8, longest.bit_length()))
    if not _generates_field(generator, prim):
        # It has too few powers for a code with room to spare.
        word_len = longest
    return _cyclic_code(prim, generator, fcr % most, word_len, nsym)


@lru_cache(maxsize=32)
def _cyclic_code(prim: int, generator: int, first_root: int, word_len: int, nsym: int) -> Code:
    return Code.cyclic(Cyclic.with_generator(prim, generator, first_root), word_len - nsym, nsym)


def as_symbols(data: Any, bits: int) -> tuple[_Symbols, int]:  # noqa: ANN401
    """The message as a flat buffer of the type that `Code` takes, and its length."""
    if isinstance(data, int):
        raise TypeError("data must be a buffer or a sequence of integers, not int")
    if isinstance(data, str) and bits > 8:
        data = data.encode("latin-1")
    try:
        view = memoryview(data)
    except TypeError:
        view = None
    if view is not None and view.ndim != 1:
        if view.ndim == 0 or view.itemsize > 1:
            raise TypeError(f"data must have one dimension, not {view.ndim}, or be rows of bytes")
        data = view = memoryview(view.tobytes())
    if bits <= 8:
        if view is None or view.itemsize > 1:
            view = memoryview(bytearray(data if view is None else iter(data)))
        return view, len(view)
    try:
        # Without `iter`, the bytes of a byte string would be paired up. `list` refuses at once a
        # range that is too long for memory.
        symbols = array("H" if bits <= 16 else "I", list(data) if view is None else iter(data))
    except OverflowError as error:
        raise ValueError(f"data has a symbol that does not fit in {bits} bits") from error
    return symbols, len(symbols)


def as_result(symbols: _Symbols, bits: int) -> _Symbols:
    """What `Code` returned, in the type that reedsolo returns."""
    return symbols if bits <= 8 else array("i", symbols)
