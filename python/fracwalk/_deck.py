"""Reads a deck that is given as a file or as a dict."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from typing import Any, Union

import numpy as np

from . import _core

DeckLike = Union[str, "os.PathLike[str]", Mapping[str, Any]]


def _plain(value: Any, key: str) -> Any:
    """In the types that JSON has. As with --set, None leaves a key out."""
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(name): _plain(item, f"{key}.{name}" if key else str(name))
                for name, item in value.items() if item is not None}
    if isinstance(value, (list, tuple, range)):
        return [_plain(item, key) for item in value]
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if value is None or isinstance(value, (str, int, float)):
        return value
    raise ValueError(f"{key} is a {type(value).__name__}, which a deck cannot hold. Give a number, "
                     "a formula as text, a list or a dict. For your own matrices and functions, "
                     "use fracwalk.solve.")


def _yaml(value: Any, key: str = "") -> str:
    return json.dumps(_plain(value, key), ensure_ascii=False)


def load(deck: DeckLike, overrides: Mapping[str, Any] | None = None) -> _core.Deck:
    """`overrides` maps keys such as "run.paths" to values. None removes a key."""
    if overrides is not None and not isinstance(overrides, Mapping):
        raise ValueError("overrides must be a dict, such as {'run.paths': 1e7}.")
    settings = [os.fsencode(f"{key}={_yaml(value, key)}")
                for key, value in (overrides or {}).items()]
    try:
        if isinstance(deck, Mapping):
            return _core.parse_deck(os.fsencode(_yaml(deck)), settings)
        if not isinstance(deck, (str, os.PathLike)) or "\n" in os.fspath(deck):
            raise ValueError("deck must be the name of a YAML file, or a dict with its keys.")
        return _core.read_deck(os.fsencode(deck), settings)
    except _core.InputError as error:
        raise ValueError(str(error)) from None
