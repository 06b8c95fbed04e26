"""Soft decoding."""

import pickle
from typing import Any

import numpy as np
import pytest
from numpy.typing import NDArray

from rs_codec import Code, Cyclic, ReedSolomonError, SoftReport

CODE = Code(20, 10)


def doubtful() -> tuple[NDArray[np.uint8], NDArray[np.float64]]:
    """The zero word with 7 errors, all of them suspected."""
    word, probabilities = np.zeros(30, np.uint8), np.full(30, 0.99)
    word[:7], probabilities[:7] = 1, 0.25
    return word, probabilities


@pytest.mark.parametrize(("bits", "symbol"), [(8, np.uint8), (12, np.uint16), (32, np.uint32)])
@pytest.mark.parametrize("real", [np.float32, np.float64])
def test_second_choices_mend_more_than_the_parity(bits: int, symbol: Any, real: Any) -> None:
    word, first, second = np.zeros(30, symbol), np.ones(60, real)[::2], np.zeros(30, real)
    word[:12], first[:12], second[:12] = 5, 0, 1
    report = Code(20, 10, bits).decode_soft(word, first, np.zeros(30, symbol), second)
    assert not word.any()
    assert report.positions == list(range(12))
    assert report.log2_odds == pytest.approx(10 * bits, abs=0.1)
    assert report.odds == pytest.approx(2**report.log2_odds)


def test_the_budget_and_the_threshold_are_the_callers() -> None:
    word, probabilities = doubtful()
    with pytest.raises(ReedSolomonError):
        CODE.decode_soft(word, probabilities, trials=0)
    with pytest.raises(ReedSolomonError):
        CODE.decode_soft(word, probabilities, min_odds=1e9)
    assert word.sum() == 7
    assert CODE.decode_soft(word, probabilities, trials=1).trials == 1
    assert not word.any()


def test_the_callers_test_decides_and_may_raise() -> None:
    word, probabilities = doubtful()
    with pytest.raises(ReedSolomonError):
        CODE.decode_soft(word, probabilities, accept=lambda candidate, odds: False)
    with pytest.raises(ZeroDivisionError):
        CODE.decode_soft(word, probabilities, accept=lambda candidate, odds: odds / 0)
    assert word.sum() == 7
    CODE.decode_soft(word, probabilities, accept=lambda found, odds: odds > 1 and not any(found))
    assert not word.any()


def test_beliefs_come_from_bits_and_from_likelihoods() -> None:
    code = Code.cyclic(Cyclic(0xB, 1), 3, 4)
    llrs = np.tile([-np.inf, np.inf, np.log(3)], (7, 1))
    likelihoods = np.tile([0.0, 0, 0, 0, 6, 2, 0, 0], (7, 1))
    for parts in code.beliefs_from_llrs(llrs), code.beliefs_from_likelihoods(likelihoods):
        assert np.allclose([list(part) for part in parts], [[4.0], [0.75], [5.0], [0.25]])
    with pytest.raises(ValueError, match="rows of 7, not 3"):
        code.beliefs_from_llrs(llrs.T)
    llrs[5, 2] = np.nan
    with pytest.raises(ValueError, match=r"symbol 5.*position 2 is NaN"):
        code.beliefs_from_llrs(llrs)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"probabilities": np.full(30, np.nan)}, ValueError, "NaN"),
        ({"probabilities": np.full(30, 1.5)}, ValueError, "1.5"),
        ({"probabilities": np.ones(29)}, ValueError, "30 symbols, but has 29"),
        ({"probabilities": np.ones(30, int)}, TypeError, "floats"),
        ({"probabilities": np.ones(30, np.dtype("f").newbyteorder())}, TypeError, "byte order"),
        ({"seconds": bytes(30)}, ValueError, "both"),
        ({"seconds": bytes(29), "second_probabilities": np.zeros(30)}, ValueError, "29"),
        ({"min_odds": -1.0}, ValueError, "-1"),
        ({"min_odds": 1.0, "accept": print}, ValueError, "not both"),
        ({"word": bytes(30)}, TypeError, "read-only"),
    ],
)
def test_bad_arguments_change_nothing(
    arguments: dict[str, Any], error: type[Exception], message: str
) -> None:
    word, probabilities = doubtful()
    given: dict[str, Any] = {"word": word, "probabilities": probabilities, **arguments}
    with pytest.raises(error, match=message):
        CODE.decode_soft(**given)
    assert word.sum() == 7


def test_a_report_is_a_value() -> None:
    report = CODE.decode_soft(*doubtful())
    copy = pickle.loads(pickle.dumps(report))
    assert (copy, hash(copy)) == (report, hash(report))
    assert report != SoftReport(report.positions, report.odds, report.log2_odds, 2)
    assert (
        repr(SoftReport([3], 8.0, 3.0, 5)) == "SoftReport(positions=[3], log2_odds=3.0, trials=5)"
    )
