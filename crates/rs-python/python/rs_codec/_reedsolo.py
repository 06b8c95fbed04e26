"""The interface of `reedsolo` 1.7.0's codec, on `Code`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from operator import index
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeVar

from . import _fields
from ._fields import DEFAULT_PRIM, as_result, as_symbols
from ._native import Code, ReedSolomonError, decode_chunks, list_positions

if TYPE_CHECKING:
    from ._fields import Message
    from ._native import _Symbols

_Sliced = TypeVar("_Sliced", bound=Sequence[Any])

_DEFAULT_NSIZE = 255
_BYTE_STRINGS = frozenset({bytes, bytearray})


class RSCodec:
    """Adds `nsym` parity symbols to each chunk of a message, as `reedsolo.RSCodec` does.

    A chunk has up to `nsize` symbols of `c_exp` bits, parity included. The code's roots are
    `generator`^(`fcr` + j) modulo the polynomial `prim`. An `nsize` above 255 widens the symbols.
    For another width than 8, `prim` and `nsize` are chosen to suit, unless `prim` is given.
    `single_gen=False` lets `encode` take another `nsym`.

    A message is a buffer or a sequence of integers. Results are `bytearray`s, or `array("i")`s if
    `c_exp` is above 8. `nsym` and `nsize` may be assigned. No call changes a codec, so threads may
    share it. As in `reedsolo`, building one also sets the field of the module's functions.
    """

    nsym: int
    nsize: int
    fcr: int
    prim: int
    generator: int
    c_exp: int
    field_charac: int
    _single_gen: bool

    def __init__(
        self,
        nsym: int = 10,
        nsize: int = _DEFAULT_NSIZE,
        fcr: int = 0,
        prim: int = DEFAULT_PRIM,
        generator: int = 2,
        c_exp: int = 8,
        single_gen: bool = True,
    ) -> None:
        nsym, nsize, fcr, prim, generator, c_exp = map(
            index, (nsym, nsize, fcr, prim, generator, c_exp)
        )
        if nsize > _DEFAULT_NSIZE and c_exp <= 8:
            c_exp = nsize.bit_length()
        _fields.check_generator(generator, c_exp)
        if c_exp != 8 and prim == DEFAULT_PRIM:
            prim = _fields.choose_prim(generator, c_exp)
            if nsize == _DEFAULT_NSIZE:
                nsize = (1 << c_exp) - 1
        _check_nsym(nsym, nsize)
        _fields.select(prim, generator, c_exp)
        # One update is far quicker than a call of `__setattr__` for each.
        vars(self).update(
            nsym=nsym,
            nsize=nsize,
            fcr=fcr,
            prim=prim,
            generator=generator,
            c_exp=c_exp,
            field_charac=(1 << c_exp) - 1,
            _single_gen=single_gen,
        )

    def __setattr__(self, name: str, value: object) -> None:
        super().__setattr__(name, value)
        vars(self).pop("_usual_code", None)

    @cached_property
    def _usual_code(self) -> Code | None:
        """The code for any byte string, if one suits all. Choosing it costs as much as a call."""
        suits_any_bytes = self.nsize <= self.field_charac and self.c_exp <= 8
        return self._code(self.nsize, self._nsym(None), self.nsize) if suits_any_bytes else None

    def chunk(self, data: _Sliced, chunksize: int) -> Iterator[_Sliced]:
        """The slices of `data` of that size. The last may be shorter."""
        for start in range(0, len(data), chunksize):
            yield data[start : start + chunksize]  # type: ignore[misc]

    def encode(self, data: Message, nsym: int | None = None) -> _Symbols:
        """The message in chunks, each followed by its parity.

        Another `nsym` than the codec's does not change where the message is cut, so `decode` can
        take the result only if it is one chunk.
        """
        if not nsym and type(data) in _BYTE_STRINGS and self._usual_code:
            return self._usual_code.encode_message(data)  # type: ignore[arg-type]
        nsym = self._nsym(nsym)
        if self._single_gen and nsym != self.nsym:
            raise KeyError(f"nsym is {nsym}, not {self.nsym}: that takes single_gen=False")
        symbols, length = as_symbols(data, self.c_exp)
        code = self._code(self.nsize - self.nsym + nsym, nsym, length + nsym)
        return as_result(code.encode_message(symbols), self.c_exp)

    def decode(
        self,
        data: Message,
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
        if is_usual and type(data) in _BYTE_STRINGS and self._usual_code:
            return decode_chunks(self._usual_code, data)  # type: ignore[arg-type]
        symbols, length = as_symbols(data, self.c_exp)
        code = self._code(self.nsize, self._nsym(nsym), length)
        if only_erasures:
            code = code.with_error_limit(0)
        erasures = [] if erase_pos is None else self._erasures(erase_pos, length)
        message, words, errata = decode_chunks(code, symbols, erasures)
        return (
            as_result(message, self.c_exp),
            as_result(words, self.c_exp),
            as_result(errata, self.c_exp),
        )

    def check(self, data: Message, nsym: int | None = None) -> list[bool]:
        """For each chunk, whether it is a codeword."""
        symbols, length = as_symbols(data, self.c_exp)
        nsym = self._nsym(nsym)
        code = self._code(self.nsize, nsym, length)
        last_len = length % self.nsize
        if 0 < last_len < nsym:
            whole_chunks = memoryview(symbols)[: length - last_len]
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
        return _fields.code(self.prim, self.generator, self.fcr, nsym, chunk_len, length)

    def _erasures(self, erase_pos: Iterable[SupportsIndex], length: int) -> list[int]:
        """The erasures grouped by chunk, without those past the last chunk."""
        end = length + -length % self.nsize
        within = (position for position in list_positions(erase_pos, length) if position < end)
        return sorted(within, key=lambda position: position // self.nsize)


def _check_nsym(nsym: int, nsize: int) -> None:
    if not 0 <= nsym < nsize:
        raise ValueError(f"nsym must be at least 0 and less than nsize = {nsize}, not {nsym}")
