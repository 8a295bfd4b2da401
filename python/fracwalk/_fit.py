"""The call `fit`, and what it returns."""

from __future__ import annotations

import math
import os
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import _arguments as arguments
from . import _core, _deck
from ._arguments import Floats
from ._least_squares import Axis, Minimum, Spread, minimise, spread_of
from ._model import Model, Solved
from ._run import Curve
from ._solve import FracwalkWarning, UntrustedWarning

_Doubt = tuple[str, type[FracwalkWarning]]

_MOST_INFLATION = 15  # For two parameters, a correlation of 0.998.
_PLOTTED_TIMES = 120


def _three_digits(number: float) -> str:
    return f"{float(f'{number:.3g}'):g}"


@dataclass(frozen=True, eq=False)
class Fit:
    """What `fit` found. `print` shows it as a table.

    Attributes
    ----------
    parameters, std_errors
        By name, for those in `vary`. An error is infinite where the data do not fix the parameter.
    correlations
        By two names, as in ``correlations["p"]["w"]``.
    curves
        The fitted observables by name, at the data's times.
    residuals
        Data less model, by row of the data, over `std_error` where that is given.
    chi_square, degrees_of_freedom
        The sum of their squares, and the number of rows less that of the parameters.
    evaluations, solves
        How often the model was computed, and how often that took a solve of the whole problem.
    warnings
        The texts of the warnings that the call gave.
    """

    parameters: dict[str, float]
    std_errors: dict[str, float]
    correlations: dict[str, dict[str, float]]
    curves: dict[str, Curve]
    residuals: Floats
    chi_square: float
    degrees_of_freedom: int
    evaluations: int
    solves: int
    warnings: tuple[str, ...]
    _model: Model = field(repr=False)

    def __repr__(self) -> str:
        lines = self._estimates()
        names = list(self.parameters)
        lines += [f"correlation of {one} and {other}: {self.correlations[one][other]:.3f}"
                  for k, one in enumerate(names) for other in names[k + 1:]]
        what = "sum of squares" if self._model.data.std_errors is None else "chi-square"
        return "\n".join([*lines, f"{what} {_three_digits(self.chi_square)} for "
                          f"{self.degrees_of_freedom} degrees of freedom"])

    def plot(self, file: str | os.PathLike[str]) -> None:
        """Write a PNG picture of the fitted curves and the data. It takes one more solve."""
        if not os.fsdecode(file).lower().endswith(".png"):
            raise ValueError(f"plot writes PNG, so {os.fsdecode(file)} must end in .png.")
        data = self._model.data
        known = np.unique(data.times)
        # As dense as the data's own times are, be they even or by ratios.
        times = np.interp(np.linspace(0, len(known) - 1, _PLOTTED_TIMES), range(len(known)), known)
        errors = np.zeros_like(data.times) if data.std_errors is None else data.std_errors
        points = np.transpose([data.times, data.values, errors])
        curves = [(name, curve.values.tolist(), points[data.names == name].tolist())
                  for name, curve in self._model.solve(self.parameters, times).curves.items()
                  if name in data.names]
        try:
            _core.plot_fit(os.fsencode(file), ", ".join(self._estimates()), times.tolist(), curves)
        except _core.InputError as error:
            raise OSError(str(error)) from None

    def _estimates(self) -> list[str]:
        """To the second digit of each error."""
        def shown(value: float, error: float) -> str:
            if not (0 < error < math.inf and value):
                return f"{value:.6g} ± {error:.2g}"
            digits = 2 + math.floor(math.log10(abs(value))) - math.floor(math.log10(error))
            texts = f"{value:#.{min(max(digits, 2), 12)}g}", f"{error:#.2g}"
            return " ± ".join(text.rstrip(".") for text in texts)
        return [f"{name} = {shown(value, self.std_errors[name])}"
                for name, value in self.parameters.items()]


def _axes(vary: Any, model: Model) -> dict[str, Axis]:
    if not isinstance(vary, Mapping) or not vary:
        raise ValueError("vary must give bounds for some parameters, as in {'p': (0.1, 1)}.")
    axes = {}
    for name, bounds in vary.items():
        if name not in model.start:
            raise ValueError(f"vary names '{name}', but the deck's parameters are "
                             f"{', '.join(model.start) or 'none'}. Add it to parameters, with a "
                             "first guess, and use it in the model.")
        if not model.acts(name):
            raise ValueError(f"vary names '{name}', which stands only in the times, run or output. "
                             "A fit sets those itself.")
        ends = arguments.floats(f"vary['{name}']", bounds)
        if ends.shape == (2,):
            ends = np.where([end is None for end in bounds], (-math.inf, math.inf), ends)
        if ends.shape != (2,) or not ends[0] < ends[1]:
            raise ValueError(f"vary['{name}'] is {bounds!r}, but must be a lower and a higher "
                             "bound. Either may be None.")
        if not ends[0] <= model.start[name] <= ends[1]:
            raise ValueError(f"parameters.{name} is {model.start[name]:g}, where the fit starts, "
                             f"but that is outside vary['{name}'] = {bounds!r}. Change one.")
        axes[name] = Axis(float(ends[0]), float(ends[1]), model.start[name])
    least = len(axes) + (model.data.std_errors is None)
    if len(model.data.values) < least:
        raise ValueError(f"The data have {len(model.data.values)} rows, but this fit needs {least} "
                         "or more. Vary fewer parameters.")
    return axes


class _SpacesFailed(Exception):
    pass


class _Search:
    """Tries the kept spaces, and holds what it finds in them against a whole solve."""

    def __init__(self, model: Model, axes: dict[str, Axis]) -> None:
        self._model = model
        self._axes = axes
        data = model.data
        # Without errors, any one scale for all rows gives the same fit.
        self.scales = (np.full_like(data.values, 1e-3 * (np.abs(data.values).max() or 1))
                       if data.std_errors is None else data.std_errors)
        self._best = np.array([axis.start for axis in axes.values()])
        self.evaluations = 0

    def named(self, values: Floats) -> dict[str, float]:
        return dict(zip(self._axes, values.tolist()))

    def run(self) -> tuple[Minimum, Solved]:
        try:
            if all(map(self._model.stands_in_equation, self._axes)):
                self._model.keep_spaces(self.named(self._best))
            if self._model.has_spaces:
                return self._in_spaces()
        except _SpacesFailed:
            pass
        finally:
            self._model.drop_spaces()
        found = minimise(self._whole_residuals, list(self._axes.values()), self._best)
        return found, self._model.solve(self.named(found.values))

    def _in_spaces(self) -> tuple[Minimum, Solved]:
        found = minimise(self._reduced_residuals, list(self._axes.values()), self._best)
        self._best = found.values
        self._model.drop_spaces()
        solved = self._model.solve(self.named(found.values))
        values, errors = self._model.by_row(solved)
        gaps = np.abs(self._model.data.values - found.residuals * self.scales - values)
        if not (gaps <= 1e-3 * self.scales + 2 * errors).all():
            raise _SpacesFailed
        return found, solved

    def _reduced_residuals(self, values: Floats, is_near: bool) -> Floats:
        self.evaluations += 1
        found = self._model.reduced(self.named(values), None if is_near else 1e-4 * self.scales)
        if found is None:
            raise _SpacesFailed
        return (self._model.data.values - found) / self.scales

    def _whole_residuals(self, values: Floats, _: bool) -> Floats:
        self.evaluations += 1
        found, errors = self._model.by_row(self._model.solve(self.named(values)))
        has_digits = errors < np.maximum(self.scales, 0.01 * np.abs(found).max())
        found[~has_digits] = np.nan
        return (self._model.data.values - found) / self.scales


def _doubts_of_parameters(axes: dict[str, Axis], values: Floats, errors: Floats,
                          spread: Spread) -> Iterator[str]:
    is_tied = (spread.inflations > _MOST_INFLATION) & ~spread.is_idle
    if is_tied.any():
        likeness = np.abs(spread.correlations[is_tied]).max(axis=0)
        names = [name for name, like in zip(axes, likeness) if like > 0.9]
        first, last = (names[:-1], names[-1]) if len(names) > 1 else (names, "the others")
        yield (f"The data can hardly tell {', '.join(first)} and {last} apart: a change of one is "
               "undone by the rest. Fix one of them, or add other times or observables.")
    for k, (name, axis) in enumerate(axes.items()):
        width = axis.high - axis.low
        near = 0.02 * min(errors[k], axis.slope(values[k]), width) + 1e-6 * axis.slope(values[k])
        bound = axis.low if values[k] - axis.low < axis.high - values[k] else axis.high
        if spread.is_idle[k]:
            yield (f"The observables do not change with {name} at {values[k]:g}, so the data do "
                   "not fix it. Start it elsewhere, or leave it out of vary.")
        elif abs(values[k] - bound) <= near:
            yield (f"{name} ends at its bound, {bound:g}, so the standard errors are only rough. "
                   "Widen the bound if the model allows, or fix it there and leave it out of vary.")
        elif errors[k] > width / 2 and not is_tied[k]:
            yield (f"The data do not fix {name}: its standard error of {errors[k]:.2g} spans its "
                   "bounds. Start it elsewhere, or leave it out of vary.")


def _doubts_of_fit(model: Model, found: Minimum, solved: Solved, noise: Floats) -> Iterator[_Doubt]:
    """`noise` is the standard error of each row."""
    import scipy.special

    if not found.has_converged:
        yield ("The fit did not settle. Start from the values that it has reached, or vary fewer "
               "parameters.", UntrustedWarning)
    values, errors = model.by_row(solved)
    is_swamped = model.data.std_errors is not None and (errors > 2 * noise).any()
    if is_swamped or (solved.outcome != "done" and (errors > noise / 10).any()):
        yield (f"The solver's own error, up to {errors.max():.2g}, is not small beside that of the "
               "data, so the standard errors are too small.", UntrustedWarning)
    measured = model.data.values
    if model.data.std_errors is None and np.mean((measured - values) ** 2) > np.var(measured):
        yield ("The model misses the data: a constant would fit them better. Check their units, "
               "and look at the plot.", UntrustedWarning)
    freedom = len(values) - len(found.values)
    chi_square = float(np.sum((measured - values) ** 2 / (noise**2 + errors**2 + 1e-300)))
    if freedom > 0 and scipy.special.chdtrc(freedom, chi_square) < 1e-6:
        yield (f"The model misses the data: chi-square is {_three_digits(chi_square)} for "
               f"{freedom} degrees of freedom, so the standard errors do not hold. Look at the "
               "plot, start elsewhere, or change the model. If std_error is only a guess, leave "
               "that column out.", UntrustedWarning)


def fit(deck: _deck.DeckLike, data: Any, vary: Mapping[str, tuple[float | None, float | None]],
        *, overrides: Mapping[str, Any] | None = None) -> Fit:
    """Find the deck's parameters that explain some measurements, by weighted least squares.

    The deck is solved at the data's times by `deterministic`, whatever its `equation.time` and
    `run` say, and nothing is written. If all that vary stand only in `equation`, the Krylov space
    is kept, and the fit takes about as long as a few solves. Otherwise each evaluation is a solve.

    Parameters
    ----------
    deck
        As for `run`. Its `parameters` are the first guess.
    data
        A CSV file, or a dict or data frame, with the columns name, time, value and std_error. The
        names are those in `observe`, and may be left out if there is one. `std_error` is taken as
        absolute. Without it, all rows count alike and the residuals set the scale.
    vary
        The lower and the upper bound of each parameter to find. None is no bound.
    overrides
        As for `run`.

    Raises
    ------
    ValueError
        For bad input.

    Warns
    -----
    FracwalkWarning
        If a parameter ends at a bound, or the data do not fix it or cannot tell it from another.
    UntrustedWarning
        If the fit does not settle, or misses the data by far more than their errors.
    """
    model = Model(deck, overrides, data)
    axes = _axes(vary, model)
    search = _Search(model, axes)
    found, solved = search.run()

    freedom = len(found.residuals) - len(axes)
    has_errors = model.data.std_errors is not None
    scatter = 1 if has_errors else math.sqrt(np.sum(found.residuals**2) / freedom)
    spread = spread_of(found.slopes)
    errors = spread.std_errors * max(scatter, 1e-300)
    doubts = [(text, FracwalkWarning) for text in solved.warnings]
    doubts += _doubts_of_fit(model, found, solved, scatter * search.scales)
    doubts += [(text, FracwalkWarning)
               for text in _doubts_of_parameters(axes, found.values, errors, spread)]
    for text, category in doubts:
        warnings.warn(text, category, stacklevel=2)

    residuals = found.residuals * (1 if has_errors else search.scales)
    return Fit(search.named(found.values), search.named(errors),
               dict(zip(axes, map(search.named, spread.correlations))), solved.curves, residuals,
               float(np.sum(residuals**2)), freedom, search.evaluations, model.solves,
               tuple(text for text, _ in doubts), model)
