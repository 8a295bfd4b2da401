"""The call `solve`, and what it returns."""

from __future__ import annotations

import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments as arguments
from . import _core, _kokkos
from ._arguments import Floats, InTime

_PATHS_FOR_A_TOLERANCE = 10**12
_KEYWORDS = {"times": "time", "orders": "alpha", "a": "A", "initial": "u",
             "timed_sources": "source", "automatic": "auto"}
DOUBTS = {
    "untrusted": "The result cannot be trusted: its errors may be far larger than stated.",
    "tolerance_not_reached": "The tolerance was not reached.",
    "stopped": "The solve was stopped before its end."}


class FracwalkWarning(RuntimeWarning):
    """Something about a solve deserves a look."""


class UntrustedWarning(FracwalkWarning):
    """A result may be further off than its errors, or than the tolerance, say."""


@dataclass(frozen=True, eq=False)
class Result:
    """What `solve` found.

    Attributes
    ----------
    values, std_errors
        Of shape (entries,) for one time, and (times, entries) for a list. For the deterministic
        method `std_errors` is an estimate of the error.
    method
        The one that ran, and never "auto".
    choice
        Why "auto" chose it. Otherwise empty.
    outcome
        "done", "tolerance_not_reached" or "untrusted".
    paths
        Those walked, over all entries.
    verification
        "passed", "failed" or "unchecked".
    warnings
        The texts of the warnings that the call gave.
    """

    values: Floats
    std_errors: Floats
    method: str
    choice: str
    outcome: str
    paths: int
    verification: str
    warnings: tuple[str, ...]


def _in_keywords(text: str) -> str:
    """The library names its options in backquotes, as `paths` or `method: fast`."""
    def keyword(found: re.Match[str]) -> str:
        name = _KEYWORDS.get(found[1], found[1])
        return name if found[2] is None else f'{name}="{_KEYWORDS.get(found[2], found[2])}"'

    return re.sub(r"`(\w+)(?:: (\w+))?`", keyword, text)


class _Watched:
    """A caller's function. It keeps what that raises, which would lose its type in the library."""

    def __init__(self, in_time: InTime, name: str = "in_time") -> None:
        self._name = name
        self._in_time = in_time
        self.failure: BaseException | None = None
        self.values_seen: set[bool] = set()  # Whether each was other than 0.

    def value(self, time: float) -> float:
        try:
            value: Any = self._in_time(time)
            if not isinstance(value, (float, int, np.bool_)):
                value = arguments.number(self._name, value)
            self.values_seen.add(bool(value))
            return float(value)
        except BaseException as error:
            self.failure = error
            raise


def solve(A: Any, u: ArrayLike, *, alpha: ArrayLike | None = None, time: ArrayLike,
          beta: float = 1, derivative: Sequence[Mapping[str, Any]] | None = None,
          start: Literal["caputo", "mobile"] = "caputo",
          source: Any = None, in_time: InTime | None = None, mass: Any = None, scale: float = 1,
          method: Literal["fast", "classic", "deterministic", "auto"] = "fast",
          entries: ArrayLike | None = None, functionals: Any = None,
          paths: float | None = None, tolerance: float | None = None, seed: int = 1,
          verify: bool = False, estimator: Literal["auto", "endpoint", "every_step"] = "auto",
          storage: Literal["sparse", "dense"] = "sparse", table_megabytes: float | None = None,
          stride: int = 0, launch: Literal["auto", "cpu", "gpu"] = "auto",
          plan_paths: float = 0, breakpoints: ArrayLike | None = None) -> Result:
    """Solve D^α y = scale · mass⁻¹ · A y + source with y(0) = u, where D^α is Caputo's derivative.

    The same arguments give the same bits as the program does, on any number of threads. Other
    Python threads run meanwhile, and Ctrl-C stops the call.

    Parameters
    ----------
    A
        A square SciPy sparse matrix or dense array. Walks need a negative diagonal.
    u
        The start: a vector, or one number for every row.
    alpha
        The order, in (0, 1]. A vector gives each row its own.
    time
        One time, or a list of them.
    beta
        The start is multiplied by the Mittag-Leffler function E_{α,β}(A t^α).
    derivative
        In place of `alpha`, terms that add, as in a deck: [{"order": 1}, {"order": 0.5, "weight":
        2}]. A "density" is a function of the order.
    start
        With "mobile", only the terms of order 1 hold anything at first.
    source
        A vector v; or a pair (v, g) for g(t) · v, where g is a function; or a list of such terms.
        It is not divided by `mass`.
    in_time
        A function of time that multiplies `source`.
    breakpoints
        The times at which those functions jump, bend or peak sharply. Without them a pulse that is
        shorter than 1/8,000 of the time at which it comes can be missed.
    mass
        A vector, or a matrix that is lumped by rows.
    scale
        −1 for a positive stiffness matrix.
    method
        "fast" and "classic" are random walks. "auto" takes "fast" or "deterministic", whichever is
        expected to finish first.
    entries
        The rows to solve for, counted from 0. By default all.
    functionals
        A matrix, each of whose rows w asks for w · y. These follow the `entries`, and take the
        place of the whole vector.
    paths
        10**6 by default. For each entry where `entries` is given; a cap where `tolerance` is.
    tolerance
        Stop once every standard error is below this.
    seed
        Of the random numbers.
    verify
        Compare the result with an independent solution.
    estimator, storage, table_megabytes, stride, launch, plan_paths
        As in a deck's `run`.

    Raises
    ------
    ValueError
        For bad input, and for a setting in the environment that Kokkos cannot start with.

    Warns
    -----
    UntrustedWarning
        If the result cannot be trusted, misses the tolerance, or fails `verify`.
    FracwalkWarning
        For anything else that deserves a look.
    """
    matrix, lumped = arguments.operator(A, scale, mass)
    rows = matrix.shape[0]
    initial = arguments.vector("u", u, rows)
    steady, timed = arguments.sources(source, in_time, rows)
    breaks = arguments.breakpoints(breakpoints, bool(timed))
    times = arguments.times(time)
    if (alpha is None) == (derivative is None):
        raise ValueError("Give either alpha, or derivative.")
    orders = arguments.vector("alpha", 1 if alpha is None else alpha, rows)
    densities: list[_Watched] = []

    def watch(density: InTime) -> InTime:
        densities.append(_Watched(density, "density"))
        return densities[-1].value

    if verify not in (False, True):
        raise ValueError(f"verify is {verify!r}, but must be True or False.")

    options = _core.Options()
    options.equation = _core.Equation(float(orders.min()), times.ravel().tolist(),
                                      arguments.number("beta", beta),
                                      arguments.derivative(derivative, watch),
                                      arguments.choice("start", start, _core.Start))
    if orders.min() == orders.max():
        orders = np.empty(0)
    options.method = arguments.choice("method", method, _core.Method)
    options.estimator = arguments.choice("estimator", estimator, _core.Estimator)
    options.storage = arguments.choice("storage", storage, _core.Storage)
    options.launch = arguments.choice("launch", launch, _core.Launch)
    options.seed = arguments.whole_number("seed", seed, 2**64 - 1)
    options.stride = arguments.whole_number("stride", stride, 2**31 - 1)
    options.plan_paths = arguments.whole_number("plan_paths", plan_paths, 10**15)
    if tolerance is not None:
        options.tolerance = arguments.number("tolerance", tolerance)
    if paths is not None:
        options.paths = arguments.whole_number("paths", paths, 10**15)
    elif options.tolerance > 0:
        options.paths = _PATHS_FOR_A_TOLERANCE
    if table_megabytes is not None:
        options.table_megabytes = arguments.number("table_megabytes", table_megabytes)
    if entries is not None:
        options.entries = arguments.entries(entries, rows)
    if functionals is not None:
        options.functionals = arguments.functionals(functionals, rows)

    given: list[str] = []

    def warn(text: str, category: type[Warning] = FracwalkWarning, depth: int = 3) -> None:
        text = _in_keywords(text)
        if text not in given:
            given.append(text)
            warnings.warn(text, category, stacklevel=depth)

    diagonal = matrix.diagonal()
    if options.method.name in ("deterministic", "auto") and diagonal.min() >= 0 < diagonal.max():
        warn("The diagonal is positive, so the solution grows. For diffusion with a stiffness "
             "matrix, reverse the sign of scale.")
    for name, given_matrix in (("A", A), ("mass", mass)):
        if arguments.is_one_triangle(given_matrix, rows):
            warn(f"{name} is triangular, and may be half of a symmetric matrix. If so, pass both "
                 "triangles.")

    watched = [(shape, _Watched(g)) for shape, g in timed]
    call = partial(_core.solve, arguments.host_matrix(matrix), initial, steady, lumped, orders,
                   [(shape, g.value) for shape, g in watched], breaks, options, bool(verify))
    try:
        result, verification = _kokkos.call(call, lambda text: warn(text, depth=5))
    except Exception as error:
        for g in densities + [g for _, g in watched]:
            if g.failure is not None:
                raise g.failure from None
        if isinstance(error, _core.InputError):
            raise ValueError(_in_keywords(str(error))) from None
        raise

    if breakpoints is None and any(g.values_seen == {False} for _, g in watched):
        warn("A source's function was 0 at every time that was tried. If it has a short pulse, "
             "give its start and end as breakpoints.")
    for text in result.warnings:
        warn(text)
    if result.outcome.name != "done":
        warn(DOUBTS[result.outcome.name], UntrustedWarning)
    if verify and verification.status.name != "passed":
        warn(f"Verification {verification.status.name}: {verification.reason}",
             UntrustedWarning if verification.status.name == "failed" else FracwalkWarning)
    shape = (*times.shape, -1)
    return Result(np.frombuffer(result.values).reshape(shape),
                  np.frombuffer(result.std_errors).reshape(shape), result.method.name,
                  result.choice, result.outcome.name, result.paths, verification.status.name,
                  tuple(given))
