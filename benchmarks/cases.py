"""The problems that ratios are measured on, and the baseline that they are measured against."""

import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

from harness import ROOT, Json, Program

SHARED = Path(os.environ.get("FRACWALK_SHARED_DIR", ROOT.parent / "shared"))

Entries = list[tuple[int, int, float]]


@dataclass(frozen=True)
class Case:
    name: str
    deck: Json | Path
    start: int | None = None  # the impulse's row
    matrix: Path | None = None  # A itself, for the plain loop


def write_matrix(file: Path, size: int, entries: Entries) -> Path:
    lines = ["%%MatrixMarket matrix coordinate real general", f"{size} {size} {len(entries)}"]
    file.write_text("\n".join(lines + [f"{i} {j} {value!r}" for i, j, value in entries]) + "\n")
    return file


def data_lines(file: Path) -> list[list[str]]:
    return [line.split() for line in file.read_text().splitlines() if not line.startswith("%")][1:]


def read_symmetric(file: Path) -> Entries:
    half = [(int(i), int(j), float(value)) for i, j, value in data_lines(file)]
    return half + [(j, i, value) for i, j, value in half if i != j]


def impulse_case(name: str, problem: Json, start: int, alpha: float, time: float,
                 matrix: Path) -> Case:
    return Case(f"{name}, α = {alpha}, t = {time}",
                {"problem": {"type": "matrix", **problem},
                 "equation": {"alpha": alpha, "time": time},
                 "initial": {"type": "impulse", "index": start}}, start, matrix)


def laplacian(folder: Path, m: int, alpha: float) -> Case:
    """Imported from a file, so that nothing can depend on the stencil."""
    scale = m * m / 4
    entries = [(1 + i + m * j, 1 + k + m * n, scale * (-4 if (k, n) == (i, j) else 1))
               for j in range(m) for i in range(m)
               for k, n in ((i, j - 1), (i - 1, j), (i, j), (i + 1, j), (i, j + 1))
               if 0 <= k < m and 0 <= n < m]
    file = write_matrix(folder / f"laplacian_{m}.mtx", m * m, entries)
    centre = m // 2 + m * (m // 2 - 1)
    return impulse_case(f"Laplacian, m = {m}", {"file": str(file)}, centre, alpha, 0.1, file)


def block(folder: Path, alpha: float, time: float) -> Case:
    """Gmsh's mesh of the block where the reference data is there, or else the built-in one."""
    stiffness, mass = SHARED / "data/block_stiffness.mtx", SHARED / "data/block_mass.mtx"
    if not stiffness.exists():
        return Case(f"built-in block, α = {alpha}, t = {time}",
                    {"problem": {"type": "block", "s": 0.3, "h": 0.06},
                     "equation": {"alpha": alpha, "time": time}, "initial": {"type": "impulse"}})
    masses = [float(value) for value, in data_lines(mass)]
    entries = [(i, j, value / masses[i - 1]) for i, j, value in read_symmetric(stiffness)]
    return impulse_case("block", {"file": str(stiffness), "mass": str(mass)}, 1736, alpha, time,
                        write_matrix(folder / "block.mtx", len(masses), entries))


def uneven(folder: Path) -> Case | None:
    """A power network whose largest rate is 300 times its median."""
    source = SHARED / "data/public/1138bus.mtx"
    if not source.exists():
        return None
    entries = [(i, j, -value) for i, j, value in read_symmetric(source)]
    file = write_matrix(folder / "bus.mtx", 1138, entries)
    return impulse_case("1138bus", {"file": str(file)}, 500, 0.7, 0.01, file)


class PlainLoop:
    """The paper's algorithm: plain_walk.cpp, or `classic` for a problem that is not in a file."""

    def __init__(self, program: Program) -> None:
        self.program, self.path = program, program.scratch / "plain_walk"
        subprocess.run([os.environ.get("CXX", "g++"), "-O3", "-march=native", "-o", self.path,
                        ROOT / "benchmarks/plain_walk.cpp"], check=True)

    def name(self, case: Case) -> str:
        return "plain loop" if case.matrix else "classic"

    def run(self, case: Case, paths: int, seed: int) -> tuple[list[float], float]:
        """The values and the seconds."""
        if not (case.matrix and isinstance(case.deck, dict)):
            solution = self.program.solve(
                case.deck, {"run": {"method": "classic", "paths": paths, "seed": seed}})
            return solution.values, solution.seconds
        file, equation = self.program.scratch / "plain.txt", case.deck["equation"]
        words = (self.path, case.matrix, case.start, equation["alpha"], equation["time"],
                 paths, seed, file)
        output = subprocess.run(list(map(str, words)), check=True, capture_output=True).stdout
        return list(map(float, file.read_text().split())), float(json.loads(output)["seconds"])
