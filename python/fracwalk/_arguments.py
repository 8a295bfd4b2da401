"""Turns what callers pass into what the library takes. Every fault is a ValueError."""

from __future__ import annotations

import numbers
import os
from collections.abc import Iterator, Mapping, Set
from typing import Any, Callable

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from . import _core

Floats = NDArray[np.float64]
InTime = Callable[[float], float]
MOST_ROWS = 2**31 - 1


def _why_no_array(name: str, value: Any, failure: Exception | None) -> str:
    """The cause and the remedy, for a value that gives no array of real numbers."""
    kind = type(value).__name__
    is_matrix = name in ("A", "mass", "functionals")
    wanted = "a SciPy sparse matrix or a dense array" if is_matrix else "a number or an array"
    if hasattr(value, "matvec"):
        return (f"{name} is a LinearOperator, which is not accepted: fracwalk reads the entries, "
                f"not products. Pass a sparse or dense matrix, such as {name} @ numpy.eye(n).")
    if isinstance(value, (str, bytes, os.PathLike)):
        remedy = " Load a file first, as with scipy.io.mmread." if is_matrix else ""
        return f"{name} must be {wanted}, but is the text {value!r:.60}.{remedy}"
    if isinstance(value, Mapping):
        return (f"{name} is a mapping with the keys {list(value)!r:.60}, but must be {wanted}. "
                "Pass one of its items.")
    if isinstance(value, (Iterator, Set)):
        return f"{name} is a {kind}, but must be {wanted}. Make a list of it."
    if callable(value) and not hasattr(value, "shape"):
        return f"{name} is a function or other callable, but must be {wanted}. Pass its values."
    if isinstance(value, (list, tuple, np.ndarray)):
        items = list(value.flat if isinstance(value, np.ndarray) else value)
        if any(map(scipy.sparse.issparse, items)):
            return (f"{name} holds sparse matrices as its items, but must be {wanted}. Take one "
                    "out, or join them with scipy.sparse.bmat.")
        lengths = {(len(item),) if isinstance(item, (list, tuple)) else np.shape(item)[:1]
                   for item in items}
        if len(lengths) > 1:
            return f"{name} has items of different lengths, but must be {wanted}."
    elif value is not None and not isinstance(value, (numbers.Number, np.generic)):
        cause = f" NumPy says: {failure}" if failure and hasattr(value, "shape") else ""
        return (f"{name} is a {type(value).__module__}.{kind}, which NumPy cannot read as real "
                f"numbers. Convert it to {wanted}.{cause}")
    return f"{name} must hold real numbers, but is {value!r:.60}."


def floats(name: str, value: Any) -> Floats:
    if isinstance(value, np.ma.MaskedArray) and np.any(value.mask):
        raise ValueError(f"{name} has masked items. Give them values, as with {name}.filled(0).")
    array, failure = np.empty(0), None
    try:
        array = np.asarray(value.toarray() if scipy.sparse.issparse(value) else value)
        if array.dtype.kind in "biufO" and value is not None and not isinstance(value, Mapping):
            return array.astype(np.float64)
    except (TypeError, ValueError, OverflowError, RuntimeError) as error:
        failure = error
    if array.dtype.kind == "c":
        raise ValueError(f"{name} must hold real numbers, but holds complex ones. If their "
                         "imaginary parts are 0, pass its .real.")
    if array.dtype.kind in "mM":
        raise ValueError(f"{name} holds dates or durations. Divide them by your unit of time.")
    raise ValueError(_why_no_array(name, value, failure))


def number(name: str, value: Any) -> float:
    array = floats(name, value)
    if array.ndim > 0:
        raise ValueError(f"{name} must be one number, but has the shape {array.shape}.")
    return float(array)


def whole_number(name: str, value: Any, most: int) -> int:
    """Takes 1e6 too."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        given: Any = value
        if 0 <= given <= most and given == int(given):
            return int(given)
    raise ValueError(f"{name} is {value!r}, but must be a whole number from 0 to {most}.")


def choice(name: str, value: Any, kind: Any) -> Any:
    if isinstance(value, str) and value.lower() in kind.__members__:
        return kind.__members__[value.lower()]
    raise ValueError(f"{name} is {value!r}, but must be one of {', '.join(kind.__members__)}.")


def vector(name: str, value: Any, rows: int) -> Floats:
    """Takes a row, a column, or one number for all rows."""
    array = floats(name, value)
    if array.shape not in ((), (rows,), (rows, 1), (1, rows)):
        raise ValueError(f"{name} has the shape {array.shape}, but A has {rows} rows.")
    if not np.isfinite(array).all():
        raise ValueError(f"{name} holds a value that is not finite.")
    return np.ascontiguousarray(np.broadcast_to(array.ravel(), rows))


def sparse_rows(name: str, value: Any) -> Any:
    """A CSR copy with sorted rows, and no repeated entries or zeros."""
    if not scipy.sparse.issparse(value):
        value = floats(name, value)
    if len(value.shape) != 2 or not 1 <= min(value.shape) <= max(value.shape) <= MOST_ROWS:
        raise ValueError(f"{name} has the shape {value.shape}, but must be a matrix with from 1 "
                         f"to {MOST_ROWS} rows and columns.")
    entries = scipy.sparse.coo_matrix(value)
    data = floats(name, entries.data)
    if not np.isfinite(data).all():
        raise ValueError(f"{name} holds a value that is not finite.")
    matrix = scipy.sparse.csr_matrix((data, (entries.row, entries.col)), shape=entries.shape)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix


def is_one_triangle(given: Any, rows: int) -> bool:
    """A chain that only moves one way is triangular too, but its rows or columns add up to zero."""
    if np.shape(given) != (rows, rows):
        return False
    matrix = scipy.sparse.coo_matrix(given, dtype=float)
    sides = np.sign(matrix.col - matrix.row)[matrix.data != 0]
    return bool((sides > 0).any() != (sides < 0).any() and not any(
        (abs(matrix.sum(axis)) <= 1e-6 * abs(matrix).sum(axis)).all() for axis in (0, 1)))


def host_matrix(matrix: Any) -> _core.HostMatrix:
    rows, columns = matrix.shape
    return _core.HostMatrix(rows, columns, matrix.indptr.astype(np.uintp),
                            matrix.indices.astype(np.int32), np.ascontiguousarray(matrix.data))


def lumped_mass(mass: Any, rows: int) -> Floats:
    if not scipy.sparse.issparse(mass):
        mass = floats("mass", mass)
    if mass.shape == (rows, rows):
        mass = sparse_rows("mass", mass) @ np.ones(rows)
    lumped = vector("mass", mass, rows)
    if (lumped <= 0).any():
        row = int(lumped.argmin())
        raise ValueError(f"mass is {lumped[row]} at index {row}, but a lumped mass must be "
                         "positive. Use the mass of linear elements, without constrained rows.")
    return lumped


def operator(a: Any, scale: Any, mass: Any) -> tuple[Any, Floats]:
    """scale · mass⁻¹ · a, rounded as the program does, and the lumped mass or an empty array."""
    matrix = sparse_rows("A", a)
    rows, columns = matrix.shape
    if rows != columns:
        raise ValueError(f"A is {rows} by {columns}, but must be square.")
    factor = number("scale", scale)
    if factor == 0 or not np.isfinite(factor):
        raise ValueError(f"scale is {factor}, but must be finite and not 0.")
    lumped = np.empty(0) if mass is None else lumped_mass(mass, rows)
    with np.errstate(over="ignore"):  # The library names the row.
        matrix.data *= factor
        if mass is not None:
            matrix.data /= np.repeat(lumped, np.diff(matrix.indptr))
    return matrix, lumped


def functionals(weights: Any, rows: int) -> _core.HostMatrix:
    if not scipy.sparse.issparse(weights):
        weights = floats("functionals", weights)
    matrix = sparse_rows("functionals", weights.reshape(1, -1) if weights.ndim == 1 else weights)
    if matrix.shape[1] != rows:
        raise ValueError(f"functionals has {matrix.shape[1]} columns, but A has {rows} rows.")
    return host_matrix(matrix)


def entries(given: Any, rows: int) -> list[int]:
    listed = np.ravel(given).tolist()
    if not listed:
        raise ValueError("entries is empty. Leave it out for the whole vector.")
    return [whole_number("an item of entries", entry, rows - 1) for entry in listed]


def times(time: Any) -> Floats:
    array = floats("time", time)
    if array.ndim > 1:
        raise ValueError(f"time has the shape {array.shape}, but must be a number or a list.")
    return array


def derivative(terms: Any, watch: Callable[[InTime], InTime]) -> list[_core.DerivativeTerm]:
    """`watch` wraps each density."""
    if terms is None:
        return []
    terms = [terms] if isinstance(terms, Mapping) else terms
    if not isinstance(terms, (list, tuple)) or not terms or not all(
            isinstance(term, Mapping) for term in terms):
        raise ValueError("derivative must be a list of terms such as {'order': 0.5, 'weight': 2}.")
    keys = ("order", "weight", "tempering", "exchange_rate", "density")
    made = []
    for index, term in enumerate(terms):
        name, density = f"derivative[{index}]", term.get("density")
        for key in term:
            if key not in keys:
                raise ValueError(f"{name} has the key {key!r}, but may have {', '.join(keys)}.")
        if density is not None and not callable(density):
            raise ValueError(f"{name}['density'] must be a function of the order, such as "
                             "lambda a: 6 * a * (1 - a).")
        given = {key: number(f"{name}['{key}']", term[key]) for key in keys[:-1] if key in term}
        made.append(_core.DerivativeTerm(
            given.get("order"), given.get("weight", 1), given.get("tempering", 0),
            given.get("exchange_rate"), None if density is None else watch(density)))
    return made


def breakpoints(given: Any, has_functions: bool) -> Floats:
    """Of any shape, so that they may be pairs of a start and an end."""
    if given is None:
        return np.empty(0)
    if not has_functions:
        raise ValueError("breakpoints needs a source with a function of time.")
    array = floats("breakpoints", given)
    if not np.isfinite(array).all():
        raise ValueError("breakpoints holds a value that is not finite.")
    return np.ascontiguousarray(array.ravel())


def _is_timed(term: Any) -> bool:
    return isinstance(term, (tuple, list)) and len(term) == 2 and callable(term[1])


def _is_sum(source: Any) -> bool:
    return isinstance(source, (tuple, list)) and not _is_timed(source) and any(
        _is_timed(term) or floats("source", term).size > 1 for term in source)


def sources(source: Any, in_time: Any, rows: int) -> tuple[Floats, list[tuple[Floats, InTime]]]:
    """The sum of the steady terms, or an empty array, and the terms that vary."""
    if in_time is not None:
        if not callable(in_time) or source is None:
            raise ValueError("in_time must be a function of time, and needs a source to multiply.")
        if _is_sum(source) and any(map(_is_timed, source)):
            raise ValueError("in_time cannot multiply a source that has a function of its own.")
        source = (sources(source, None, rows)[0] if _is_sum(source) else source, in_time)
    if source is None:
        return np.empty(0), []
    if callable(source):
        raise ValueError("source is a function, but must be a vector v, or (v, g) for g(t) · v.")
    terms = source if _is_sum(source) else [source]
    if len(terms) == 2 and isinstance(terms[1], numbers.Real) and not _is_timed(terms[0]):
        raise ValueError("source is (v, a number), but g in (v, g) must be a function. Pass "
                         "number * v, or v + number.")
    steady = [vector("source", term, rows) for term in terms if not _is_timed(term)]
    timed = [(vector("source", term[0], rows), term[1]) for term in terms if _is_timed(term)]
    return np.sum(steady, axis=0) if steady else np.empty(0), timed
