#!/usr/bin/python3
"""The deterministic solver on one thread: beside SciPy, on graded meshes, and on solids.

The disc needs Gmsh.
"""

import os
import time
from pathlib import Path
from statistics import median

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import meshio  # noqa: E402
import numpy as np  # noqa: E402
import scipy.sparse as sp  # noqa: E402

import large_cases  # noqa: E402
from harness import (ROOT, Json, Program, argument_parser, open_program,  # noqa: E402
                     print_header, print_row, spread)
from rival import shift_invert  # noqa: E402

DETERMINISTIC: Json = {"run": {"method": "deterministic"}}


def against_rival(program: Program, folder: Path, turns: int) -> None:
    print_header("matrix", "unknowns", "rival", "`deterministic`", "sooner by", "solves",
                 "difference / peak", "memory")
    m = program.size(768, 60)
    for name, problem in [(f"Laplacian, m = {m}", large_cases.laplacian(m)),
                          ("Gmsh disc", large_cases.disc(folder, 0.4 / program.size(100, 5)))]:
        if not problem:
            continue
        start = problem.impulse()
        deck = {**problem.deck(folder / f"{len(start)}_unknowns", start), **DETERMINISTIC,
                "equation": {"alpha": 0.5, "time": 0.1}}
        seconds = []
        for _ in range(turns):
            began = time.perf_counter()
            expected, _ = shift_invert(problem.stiffness, sp.diags(problem.mass), start, 0.1, 0.5)
            rival_seconds = time.perf_counter() - began
            solution = program.solve(deck)
            seconds.append((rival_seconds, solution.seconds))
        print_row(name, f"{len(start):,}", *(f"{median(side):.2g} s" for side in zip(*seconds)),
                  spread([slow / fast for slow, fast in seconds], ".1f", "×"),
                  solution.report["steps"],
                  f"{abs(expected - solution.values).max() / expected.max():.0e}",
                  f"{solution.report['peak_memory_bytes']['max'] / 1e6:,.0f} MB")


def graded_square(file: Path, side: int, smallest: float) -> Path:
    """Triangles on the unit square, whose widths shrink geometrically towards two walls."""
    line = np.concatenate([[0], np.geomspace(smallest, 1, side - 1)])
    x, y = np.meshgrid(line, line)
    corner = np.arange(side * side).reshape(side, side)[:-1, :-1].reshape(-1, 1)
    cells = np.concatenate([corner + [0, 1, side + 1], corner + [0, side + 1, side]])
    points = np.column_stack([x.ravel(), y.ravel(), 0 * x.ravel()])
    tags = [np.ones(len(cells), int)]
    meshio.write_points_cells(file, points, [("triangle", cells)], file_format="gmsh22",
                              cell_data={"gmsh:physical": tags, "gmsh:geometrical": tags})
    return file


def on_graded_meshes(program: Program) -> None:
    side = program.size(122, 20)
    equations: list[Json] = [
        {"alpha": 0.5, "time": 0.1}, {"alpha": 1, "time": 0.01},
        {"alpha": 0.9, "time": np.geomspace(1e-4, 0.1, 30).tolist()}]
    print_header(f"{side * side:,} nodes, smallest cell", "velocity", "α = 0.5", "α = 1",
                 "α = 0.9, 30 times")
    for smallest in (1e-2, 1e-5, 1e-8)[:program.size(3, 1)]:
        mesh = graded_square(program.scratch / "graded.msh", side, smallest)
        for speed in (0, 10, 50)[:program.size(3, 2)]:
            problem: Json = {"type": "mesh", "file": str(mesh), "velocity": [-speed, -speed / 2]}
            reports = [program.report({"problem": problem, "equation": equation, **DETERMINISTIC,
                                       "initial": {"type": "constant", "value": 1}})
                       for equation in equations]
            print_row(smallest, speed, *(f"{one['seconds']['solve']:.2f} s" for one in reports))


def on_solids(program: Program) -> None:
    print_header("block", "unknowns", "strategy", "`deterministic`")
    late: Json = {"equation": {"alpha": 1, "time": 1000}}
    rows: list[tuple[str, str, Json]] = [
        ("s = 1, t = 40", "block_s100", {}), ("s = 1, α = 1, t = 1000", "block_s100", late),
        ("s = 3, t = 40", "block_s300", {}), ("s = 3, α = 1, t = 1000", "block_s300", late)]
    for name, deck, settings in rows[:program.size(4, 1)]:
        report = program.report(ROOT / f"inputs/{deck}.yaml", {**settings, **DETERMINISTIC})
        print_row(name, f"{report['unknowns']:,}", report["strategy"]["name"],
                  f"{report['seconds']['solve']:.2g} s")


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--only", choices=["rival", "graded", "solids"])
    parser.add_argument("--turns", type=int, default=3, help="beside the rival")
    parser.add_argument("--keep", type=Path, help="a folder that keeps the matrices between runs")
    arguments = parser.parse_args()
    with open_program(arguments) as program:
        folder = (arguments.keep or program.scratch).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        if arguments.only in (None, "rival"):
            against_rival(program, folder, program.size(arguments.turns, 1))
        if arguments.only in (None, "graded"):
            on_graded_meshes(program)
        if arguments.only in (None, "solids"):
            on_solids(program)


if __name__ == "__main__":
    main()
