"""Runs the program on decks, and reads what it writes."""

from __future__ import annotations

import argparse
import csv
import json
import os
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
# These decks take much of a machine's memory, and minutes to check.
TOO_LARGE = ("network_large_fast", "network_target_fast")

Json = dict[str, Any]


@dataclass(frozen=True)
class Solution:
    values: list[float]
    std_errors: list[float]
    report: Json

    @property
    def seconds(self) -> float:
        return float(self.report["seconds"]["solve"])


def overrides(settings: Json) -> list[str]:
    return [word for key, value in settings.items()
            for word in ("--set", f"{key}={json.dumps(value)}")]


@dataclass(frozen=True)
class Program:
    path: Path
    scratch: Path
    quick: bool

    def paths(self, count: float) -> int:
        return max(100, int(count / 100)) if self.quick else int(count)

    def size(self, full: int, quick: int) -> int:
        return quick if self.quick else full

    def report(self, deck: Json | Path, settings: Json | None = None, threads: int = 1,
               launcher: Sequence[str] = ()) -> Json:
        """`settings` maps keys such as "run.paths" to values. A run that fails raises."""
        if not isinstance(deck, Path):
            (self.scratch / "deck.yaml").write_text(json.dumps(deck))
            deck = self.scratch / "deck.yaml"
        report = self.scratch / "report.json"
        settings = {"output": {"report": str(report)}, **(settings or {})}
        subprocess.run([*launcher, str(self.path), str(deck), "--quiet", *overrides(settings)],
                       env={**os.environ, "OMP_NUM_THREADS": str(threads)}, check=True)
        return dict(json.loads(report.read_text()))

    def solve(self, deck: Json | Path, settings: Json | None = None) -> Solution:
        file = self.scratch / "solution.csv"
        report = self.report(deck, {**(settings or {}), "output.solution": str(file)})
        with file.open() as rows:
            table = list(csv.DictReader(rows))
        return Solution([float(row["value"]) for row in table],
                        [float(row["std_error"]) for row in table], report)


def argument_parser(description: str | None,
                    program: Path = ROOT / "build/fracwalk") -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--program", type=Path, default=program, help="default: %(default)s")
    parser.add_argument("--quick", action="store_true",
                        help="do far less work: shows that the script runs, but measures nothing")
    return parser


@contextmanager
def open_program(arguments: argparse.Namespace) -> Iterator[Program]:
    path = arguments.program
    if not path.is_file():
        raise SystemExit(f"{path} does not exist. Run ./quickstart, or pass --program.")
    with tempfile.TemporaryDirectory(prefix="fracwalk-benchmark-") as scratch:
        try:
            yield Program(path.resolve(), Path(scratch), arguments.quick)
        except subprocess.CalledProcessError as error:
            raise SystemExit(f"{error.cmd[0]} exited with status {error.returncode}.") from None


def spread(values: Sequence[float], form: str = ".2g", unit: str = "") -> str:
    """The median of some turns, with their range."""
    middle = f"{median(values):{form}}{unit}"
    if len(values) == 1:
        return middle
    return f"{middle} ({min(values):{form}} to {max(values):{form}})"


def shipped_paths(deck: Path) -> float:
    return float(deck.read_text().partition("\n  paths:")[2].split()[0])


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*titles: str) -> None:
    """Results are Markdown tables, ready for the manual."""
    print()
    print_row(*titles)
    print_row(*["---"] * len(titles))
