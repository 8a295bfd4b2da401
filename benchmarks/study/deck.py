"""The few keys of a deck that shape a study.

A login node may have no YAML parser, and may not be able to start the program. So these are found
in the text, and the program judges the rest.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path


def value_of(key: str, pattern: str, text: str) -> str:
    found = re.search(rf"""(?:^|[\s{{,])["']?{key}["']?\s*:\s*["']?({pattern})""", text)
    return found[1] if found else ""


@dataclass(frozen=True)
class Deck:
    path: Path
    walks: bool
    is_sized_by_memory: bool
    cells: list[int]  # along each axis of a grid, or empty

    @staticmethod
    def read(path: Path) -> Deck:
        text = re.sub(r"(^|\s)#.*", "", path.read_text(errors="replace"))
        cells = value_of("cells", r"\[[\d\s,]*\]", text)
        return Deck(path=path.resolve(),
                    walks=value_of("method", r"\w+", text).lower() != "deterministic",
                    is_sized_by_memory=bool(value_of("memory_share", r"[\d.]", text)),
                    cells=[int(count) for count in re.findall(r"\d+", cells)])
