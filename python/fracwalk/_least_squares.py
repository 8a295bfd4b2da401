"""SciPy's least squares on parameters of any scale, and the errors of what it finds."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Callable

import numpy as np
from numpy.typing import NDArray

from ._arguments import Floats

# The parameters, and whether they are a small step from the last ones that were not.
Residuals = Callable[[Floats, bool], Floats]

_STEP = 3e-5  # Midway between the solver's noise and the curvature.
_FLAT = 10 * _STEP  # A weaker combination of the slopes may be their error alone.


@dataclass(frozen=True)
class Axis:
    """Puts the start at 1, in units of a fair first step: a factor of e, or its own size."""

    low: float
    high: float
    start: float

    @property
    def _goes_by_ratios(self) -> bool:
        return self.low > 0 and self.high > 30 * self.low

    @property
    def unit(self) -> float:
        return abs(self.start) or min((self.high - self.low) / 10, 1)

    def place(self, value: float) -> float:
        if self._goes_by_ratios:
            return 1 + math.log(value / self.start)
        return 1 + (value - self.start) / self.unit

    def value(self, place: float) -> float:
        value = (self.start * math.exp(min(place - 1, 700)) if self._goes_by_ratios
                 else self.start + (place - 1) * self.unit)
        # A bound such as a weight's 0 need not be a value that the model takes.
        return min(max(value, math.nextafter(self.low, self.high)),
                   math.nextafter(self.high, self.low))

    def slope(self, value: float) -> float:
        """Of the value, by the place."""
        return value if self._goes_by_ratios else self.unit

    def step(self, value: float) -> float:
        """For a difference, towards the farther bound."""
        size = abs(value) if self.low > 0 else max(abs(value), self.unit / 100)
        room = max(self.high - value, value - self.low)
        return min(_STEP * size, room / 2) * (1 if room == self.high - value else -1)


@dataclass(frozen=True)
class Minimum:
    values: Floats
    residuals: Floats
    slopes: Floats  # Of the residuals, by the values.
    has_converged: bool


def minimise(residuals: Residuals, axes: list[Axis], start: Floats) -> Minimum:
    import scipy.optimize  # It takes longer to import than all the rest.

    last: dict[bytes, Floats] = {}

    def values_at(places: Floats) -> Floats:
        return np.array([axis.value(place) for axis, place in zip(axes, places)])

    def misfit(places: Floats) -> Floats:
        if places.tobytes() not in last:
            last.clear()
            last[places.tobytes()] = residuals(values_at(places), False)
        return last[places.tobytes()]

    def stretch(places: Floats) -> Floats:
        return np.array([axis.slope(axis.value(place)) for axis, place in zip(axes, places)])

    def slopes(places: Floats) -> Floats:
        values, here = values_at(places), misfit(places)
        steps = np.diag([axis.step(value) for axis, value in zip(axes, values)])
        columns = [(residuals(values + step, True) - here) / step.sum() for step in steps]
        return np.nan_to_num(np.transpose(columns) * stretch(places), posinf=0, neginf=0)

    low, high, first = np.transpose([[axis.place(end) for end in (axis.low, axis.high, value)]
                                     for axis, value in zip(axes, start)])
    margin = 1e-4 * np.minimum(high - low, 1)  # SciPy's method creeps away from a bound.
    first = np.clip(first, low + margin, high - margin)
    if not np.isfinite(misfit(first)).all():
        raise ValueError("The deck has no usable solution at its own parameters. Run it, and "
                         "change them until it has.")
    with np.errstate(all="ignore"):  # It divides by slopes, which may be 0.
        found = scipy.optimize.least_squares(misfit, first, slopes, (low, high), ftol=1e-7,
                                             xtol=1e-9, gtol=1e-15, max_nfev=100 * len(axes))
    return Minimum(values_at(found.x), found.fun, found.jac / stretch(found.x), found.status > 0)


@dataclass(frozen=True)
class Spread:
    """For residuals whose standard errors are 1."""

    std_errors: Floats  # Infinite for a parameter that the others can stand in for.
    correlations: Floats
    # How many times larger each error is than it would be with the other parameters known.
    inflations: Floats
    is_idle: NDArray[np.bool_]


def spread_of(slopes: Floats) -> Spread:
    lengths = np.linalg.norm(slopes, axis=0)
    is_idle = lengths == 0
    lengths[is_idle] = 1
    _, strengths, directions = np.linalg.svd(slopes / lengths, full_matrices=False)
    scaled = directions.T / np.maximum(strengths, _FLAT / 2)
    inflations = np.linalg.norm(scaled, axis=1)
    is_free = (np.abs(directions[strengths < _FLAT]) > 0.01).any(axis=0)
    correlations = np.clip(scaled @ scaled.T / np.outer(inflations, inflations), -1, 1)
    inflations[is_free] = np.inf
    return Spread(inflations / lengths, correlations, inflations, is_idle)
