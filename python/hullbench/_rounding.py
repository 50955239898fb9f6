"""Finds lines whose ends are true of the numbers, but only because those were rounded.

Rounded compositions, for one, lie in a thin slab, and a line may leave the slab far from where it would leave
their exact hull. The planes at a line's ends pick out the suspects. A larger `atol` then tries a few of them.
The rules are those of `hullbench solve --along`, except that an array does not tell how it was written.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._cells import Floats
from ._results import Crossings

_SAMPLED_ROWS = 256
_POWERS = 10.0 ** np.arange(16)
# More digits than these are taken for full precision.
_MOST_DIGITS = 12
# Decimals coarser than this share of a column's range are a grid, or were typed, and are exact.
_COARSEST_OF_RANGE = 0.005
# Values kept in f32 were usually computed in it too, with a few roundings.
_SINGLE_ERROR = 4 * 2.0**-24
# The facets take points for flat only within 0.3 of the tolerance. With less of a margin, an atol may
# settle the few lines that are tried, and not the many that repay the facets.
_MARGIN = 4.0
# Lines are tried as long as their passes read no more values than this, or they are a small share.
_FREE_VALUES = 1 << 24
_LINES_FOR_EACH_TRIED = 64
_FEWEST_TRIED, _MOST_TRIED = 8, 1000

_Flags = NDArray[np.bool_]
# For an atol and the places of some lines: the t of their entries and exits, (k, 2), and which are undecided.
Trial = Callable[[float, NDArray[np.intp]], tuple[Floats, NDArray[np.intp]]]


class Advice(NamedTuple):
    """The lines whose ends rounding decides, among those tried, and the atol that settles them."""

    lines: NDArray[np.intp]
    atol: float


class RoundedPoints:
    """The points of a hull, with the rounding that they appear to have had."""

    def __init__(self, points: Floats, eps: float, atol: float) -> None:
        self._points = points
        sample = _sample(points)
        self._ranges = np.ptp(sample, axis=0)
        with np.errstate(all="ignore"):
            self._errors = _errors(sample, self._ranges)
        self._forgiven = (eps * self._ranges + atol) / _MARGIN

    def advise(
        self,
        origins: Floats,
        directions: Floats,
        without: NDArray[np.intp] | None,
        found: Crossings,
        trial: Trial,
    ) -> Advice | None:
        """`without` has a row of the points, or -1, for each line. NumPy's warnings must be off."""
        # By convexity, rounding moves an end outwards no more than it would if the hull were its plane.
        planes = np.array([found.entry.normal, found.exit.normal]).reshape(2, *origins.shape)
        sizes, slopes = np.abs(planes), np.abs(np.einsum("ekm,km->ek", planes, directions))
        spans = np.fmin.reduce(self._ranges / np.abs(directions), axis=1)
        # This is the test below at the coarsest rounding, which spares most calls a look at the origins.
        if (_along(sizes, self._ranges) * math.sqrt(2 * _COARSEST_OF_RANGE) <= spans * slopes).all():
            return None

        slack = self._errors + _errors(_sample(origins), self._ranges)
        slack[(slack <= self._forgiven) | (self._ranges == 0)] = 0
        if slack.any() and (is_moved := directions.any(axis=0)).sum() == 1:
            slack[is_moved] = 0
        if not slack.any():
            return None

        # An end that moves by more has lost half the digits that the rounded columns have.
        noticeable = math.sqrt((slack / self._ranges)[slack > 0].max()) * spans
        is_steep = (_along(sizes, slack) > noticeable * slopes).any(axis=0)
        normals = found.normal.reshape(origins.shape)
        room = max(_FREE_VALUES // self._points.size, len(origins) // _LINES_FOR_EACH_TRIED, _FEWEST_TRIED)
        steep, misses = (
            _sample(np.flatnonzero(is_suspect), min(room, _MOST_TRIED))
            for is_suspect in (is_steep, ~np.isnan(normals[:, 0]))
        )
        lines = np.sort(np.concatenate([steep, misses]))
        if not len(lines):
            return None
        ends = np.stack([np.ravel(found.entry.t)[lines], np.ravel(found.exit.t)[lines]], axis=1)

        def try_out(atol: float, lines: NDArray[np.intp], old: Floats) -> tuple[_Flags, _Flags, Floats]:
            """Which lines `atol` changes noticeably, which it leaves undecided, and their new ends."""
            new, undecided = trial(atol, lines)
            least = noticeable[lines] + atol / np.abs(directions[lines]).max(axis=1)
            differs = (np.abs(new - old) > least[:, None]) | (np.isnan(new) != np.isnan(old))
            is_undecided = np.zeros(len(lines), bool)
            is_undecided[undecided] = True
            return np.asarray(differs.any(axis=1)), is_undecided, new

        def misses_narrowly(line: int) -> bool:
            gaps = _along(self._points, normals[line]) - origins[line] @ normals[line]
            if without is not None and without[line] >= 0:
                gaps[without[line]] = np.inf
            return bool(gaps.min() <= np.abs(normals[line]) @ slack)

        *smaller, largest = sorted({_round_up(_MARGIN * size) for size in set(slack[slack > 0])})
        is_changed, is_undecided, settled = try_out(largest, lines, ends)
        is_changed &= ~is_undecided
        for at in np.flatnonzero(is_changed & np.isnan(ends[:, 0])):
            is_changed[at] = misses_narrowly(lines[at])
        if not is_changed.any():
            return None
        lines, settled = lines[is_changed], settled[is_changed]
        # One atol serves all columns, so the least that will do does the least harm to the others.
        enough = (atol for atol in smaller if not np.any(try_out(atol, lines, settled)[:2]))
        return Advice(lines, next(enough, largest))


def _sample(rows: NDArray[Any], count: int = _SAMPLED_ROWS) -> NDArray[Any]:
    # An odd step does not fall in with the period of a grid as easily.
    return rows[:: (len(rows) // count) | 1]


def _errors(sample: Floats, ranges: Floats) -> Floats:
    """For each column, the most that rounding to some decimals, some digits or f32 has moved a value."""
    sample = np.where(np.isfinite(sample), sample, 0.0)
    sizes = np.abs(sample)
    is_single = (sample.astype(np.float32) == sample).all(axis=0)
    if not (is_single | (np.abs(sample.round(_MOST_DIGITS) - sample) <= np.spacing(sizes)).all(axis=0)).any():
        return np.zeros_like(ranges)
    is_whole = np.rint(sample[..., None] * _POWERS) / _POWERS == sample[..., None]
    decimals = np.where(is_whole.any(axis=-1), is_whole.argmax(axis=-1), np.inf)
    digits = np.where(sizes > 0, decimals + np.floor(np.log10(sizes)) + 1, 0)
    most_decimals, most_digits = decimals.max(axis=0), digits.max(axis=0)
    # The writer fixed whichever more of the numbers use to the full.
    is_full = digits == most_digits
    by_digits = is_full.sum(axis=0) > (decimals == most_decimals).sum(axis=0)
    errors = 0.5 * 10.0 ** -np.where(
        by_digits, np.where(is_full, decimals, np.inf).min(axis=0), most_decimals
    )
    is_rounded = (most_decimals > 0) & (most_digits <= _MOST_DIGITS) & (errors <= _COARSEST_OF_RANGE * ranges)
    # A short decimal such as 0.5 is an f32 too, but only by chance.
    is_single &= (most_digits > 9) & (most_decimals > 0)
    return np.where(is_single, _SINGLE_ERROR * sizes.max(axis=0), np.where(is_rounded, errors, 0.0))


def _round_up(value: float) -> float:
    """The next of 1, 2 and 5 times a power of ten that is clearly above `value`."""
    rounds = (float(f"{digits}e{math.floor(math.log10(value))}") for digits in (1, 2, 5, 10, 20))
    return next(round_value for round_value in rounds if round_value > 1.05 * value)


def _along(rows: Floats, vector: Floats) -> Floats:
    """`rows @ vector` without OpenBLAS, which ends the process if it cannot have its buffer."""
    products: Floats = np.einsum("...j,j", rows, vector)
    return products
