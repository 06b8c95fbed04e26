"""The interface of `reedsolo` 1.7.0's codec, on `Code`."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from math import isqrt
from operator import index
from typing import TYPE_CHECKING, Any, Final, SupportsIndex, TypeAlias, TypeVar

from ._native import Code, Cyclic, ReedSolomonError, decode_chunks, generates_field

if TYPE_CHECKING:
    from ._native import _Buffer, _Symbols

    _Message: TypeAlias = _Buffer | Iterable[SupportsIndex] | str

_Sliced = TypeVar("_Sliced", bound=Sequence[Any])

_DEFAULT_PRIM = 0x11D
_DEFAULT_NSIZE = 255
# Results are arrays of C ints, which are signed.
_MAX_BITS = 31
_BYTE_STRINGS = frozenset({bytes, bytearray})


class RSCodec:
    """Adds `nsym` parity symbols to each chunk of a message, as `reedsolo.RSCodec` does.

    A chunk has up to `nsize` symbols of `c_exp` bits, parity included. The code's roots are
    `generator`^(`fcr` + j) modulo the polynomial `prim`. An `nsize` above 255 widens the symbols.
    For another width than 8, `prim` and `nsize` are chosen to suit, unless `prim` is given.
    `single_gen=False` lets `encode` take another `nsym`.

    A message is a buffer or a sequence of integers. Results are `bytearray`s, or `array("i")`s if
    `c_exp` is above 8. A codec does not change once built, so threads may share it.
    """

    def __init__(
        self,
        nsym: int = 10,
        nsize: int = _DEFAULT_NSIZE,
        fcr: int = 0,
        prim: int = _DEFAULT_PRIM,
        generator: int = 2,
        c_exp: int = 8,
        single_gen: bool = True,
    ) -> None:
        nsym, nsize, fcr, prim, generator, c_exp = map(
            index, (nsym, nsize, fcr, prim, generator, c_exp)
        )
        if nsize > _DEFAULT_NSIZE and c_exp <= 8:
            c_exp = nsize.bit_length()
        if not 2 <= c_exp <= _MAX_BITS:
            raise ValueError(f"symbols must have 2 to {_MAX_BITS} bits, not {c_exp}")
        if not 2 <= generator < 1 << c_exp:
            raise ValueError(f"generator must be from 2 to {(1 << c_exp) - 1}, not {generator}")
        if c_exp != 8 and prim == _DEFAULT_PRIM:
            prim = _choose_prim(generator, c_exp)
            if nsize == _DEFAULT_NSIZE:
                nsize = (1 << c_exp) - 1
        if prim >> c_exp != 1:
            raise ValueError(f"prim must have degree c_exp = {c_exp}, and {prim:#x} does not")
        if not _generates_field(generator, prim):
            raise ValueError(f"the powers of generator {generator} modulo {prim:#x} are no field")
        _check_nsym(nsym, nsize)

        self.nsym: Final = nsym
        self.nsize: Final = nsize
        self.fcr: Final = fcr
        self.prim: Final = prim
        self.generator: Final = generator
        self.c_exp: Final = c_exp
        self.field_charac: Final = (1 << c_exp) - 1
        self._single_gen = single_gen
        # The usual call takes about as long as choosing a code would, so its code is kept here.
        suits_any_bytes = nsize <= self.field_charac and c_exp <= 8
        self._byte_code = self._code(nsize, nsym, nsize) if suits_any_bytes else None

    def chunk(self, data: _Sliced, chunksize: int) -> Iterator[_Sliced]:
        """The slices of `data` of that size. The last may be shorter."""
        for start in range(0, len(data), chunksize):
            yield data[start : start + chunksize]  # type: ignore[misc]

    def encode(self, data: _Message, nsym: int | None = None) -> _Symbols:
        """The message in chunks, each followed by its parity.

        Another `nsym` than the codec's does not change where the message is cut, so `decode` can
        take the result only if it is one chunk.
        """
        if self._byte_code and not nsym and type(data) in _BYTE_STRINGS:
            return self._byte_code.encode_message(data)  # type: ignore[arg-type]
        nsym = self._nsym(nsym)
        if self._single_gen and nsym != self.nsym:
            raise KeyError(f"nsym is {nsym}, not {self.nsym}: that takes single_gen=False")
        symbols, length = self._symbols(data)
        code = self._code(self.nsize - self.nsym + nsym, nsym, length + nsym)
        return self._result(code.encode_message(symbols))

    def decode(
        self,
        data: _Message,
        nsym: int | None = None,
        erase_pos: Iterable[SupportsIndex] | None = None,
        only_erasures: bool = False,
    ) -> tuple[_Symbols, _Symbols, _Symbols]:
        """The corrected message, the same with its parity, and the positions of the errata.

        `erase_pos` are the indices in `data` known to be lost. The positions returned count from
        the start of their own chunks. It succeeds if 2 * errors + erasures <= nsym in each chunk.
        Past that it raises `ReedSolomonError` or, rarely, gives another codeword. With
        `only_erasures`, any damage outside `erase_pos` raises.
        """
        is_usual = not nsym and erase_pos is None and not only_erasures
        if self._byte_code and is_usual and type(data) in _BYTE_STRINGS:
            return decode_chunks(self._byte_code, data)  # type: ignore[arg-type]
        symbols, length = self._symbols(data)
        code = self._code(self.nsize, self._nsym(nsym), length)
        if only_erasures:
            code = code.with_error_limit(0)
        erasures = [] if erase_pos is None else self._erasures(erase_pos, length)
        message, words, errata = decode_chunks(code, symbols, erasures)
        return self._result(message), self._result(words), self._result(errata)

    def check(self, data: _Message, nsym: int | None = None) -> list[bool]:
        """For each chunk, whether it is a codeword."""
        symbols, length = self._symbols(data)
        nsym = self._nsym(nsym)
        code = self._code(self.nsize, nsym, length)
        last_len = length % self.nsize
        if 0 < last_len < nsym:
            whole_chunks = memoryview(symbols)[: length - last_len]  # type: ignore[arg-type]
            return [*code.check_message(whole_chunks), False]
        return code.check_message(symbols)

    def maxerrata(
        self, errors: int | None = None, erasures: int | None = None, verbose: bool = False
    ) -> tuple[int, int]:
        """The most errors and the most erasures that a chunk can have, each without the other.

        Given a number of either, it returns that with the most of the other that it leaves room
        for. `verbose` also prints the answer.
        """
        manner = "simultaneously"
        if erasures is not None and erasures >= 0:
            errors = (self.nsym - erasures) // 2
        elif errors is not None and errors >= 0:
            erasures = self.nsym - 2 * errors
        else:
            errors, erasures, manner = self.nsym // 2, self.nsym, "independently"
        if errors < 0 or erasures < 0:
            raise ReedSolomonError(f"that many errata exceed the bound of nsym = {self.nsym}")
        if verbose:
            print(f"This codec can correct up to {errors} errors and {erasures} erasures {manner}")
        return errors, erasures

    def _nsym(self, nsym: int | None) -> int:
        nsym = index(nsym or self.nsym)
        _check_nsym(nsym, self.nsize)
        return nsym

    def _code(self, chunk_len: int, nsym: int, length: int) -> Code:
        """The code for `length` encoded symbols in chunks of `chunk_len`.

        A wide field's chunks can be far longer than the message, so the code is only as long as
        the next power of two. `nsize` may also exceed the field, if no message does.
        """
        longest = max(min(chunk_len, length), nsym + 1)
        if longest > self.field_charac:
            raise ValueError(
                f"Message is too long: a chunk of {longest} symbols of {self.c_exp} bits, where "
                f"the most is {self.field_charac}"
            )
        word_len = min(chunk_len, self.field_charac, 1 << max(8, longest.bit_length()))
        first_root = self.fcr % self.field_charac
        return _cyclic_code(self.prim, self.generator, first_root, word_len, nsym)

    def _symbols(self, data: Any) -> tuple[_Buffer, int]:  # noqa: ANN401
        """The message as a flat buffer of the type that `Code` takes, and its length."""
        if isinstance(data, int):
            raise TypeError("data must be a buffer or a sequence of integers, not int")
        if self.c_exp <= 8:
            try:
                view = memoryview(data)
            except TypeError:
                view = memoryview(bytearray(data))
            if view.ndim != 1:
                raise TypeError(f"data must have one dimension, not {view.ndim}")
            if view.itemsize > 1:
                view = memoryview(bytearray(iter(data)))
            return view, len(view)
        if isinstance(data, str):
            data = data.encode("latin-1")
        try:
            # Without `iter`, the bytes of a byte string would be paired up.
            symbols = array("H" if self.c_exp <= 16 else "I", iter(data))
        except OverflowError as error:
            raise ValueError(f"data has a symbol that does not fit in {self.c_exp} bits") from error
        return symbols, len(symbols)

    def _erasures(self, erase_pos: Iterable[SupportsIndex], length: int) -> list[int]:
        """The erasures grouped by chunk, without those past the last chunk."""
        end = length + -length % self.nsize
        within = (position for position in map(index, erase_pos) if position < end)
        return sorted(within, key=lambda position: position // self.nsize)

    def _result(self, symbols: _Symbols) -> _Symbols:
        return symbols if self.c_exp <= 8 else array("i", symbols)


def _check_nsym(nsym: int, nsize: int) -> None:
    if not 0 <= nsym < nsize:
        raise ValueError(f"nsym must be at least 0 and less than nsize = {nsize}, not {nsym}")


# Programs build a codec for each message, so what that finds out is kept.
_generates_field = lru_cache(generates_field)


@lru_cache
def _choose_prim(generator: int, bits: int) -> int:
    """The least polynomial that suits `generator` and is also a prime number, as reedsolo's is."""
    for prim in range((1 << bits) + 1, (2 << bits) - 1, 2):
        is_prime = all(prim % divisor for divisor in range(3, isqrt(prim) + 1, 2))
        if is_prime and generates_field(generator, prim):
            return prim
    raise ValueError(f"found no polynomial of degree {bits} for generator {generator}: give prim")


@lru_cache(maxsize=32)
def _cyclic_code(prim: int, generator: int, first_root: int, word_len: int, nsym: int) -> Code:
    return Code.cyclic(Cyclic.with_generator(prim, generator, first_root), word_len - nsym, nsym)
