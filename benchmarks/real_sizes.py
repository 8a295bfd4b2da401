#!/usr/bin/python3
"""The fast walk at real sizes on one thread, beside the paper's algorithm and beside SciPy.

Every matrix is imported from a file, and the walk's time includes its tables. Every result is held
to six standard errors of an independent value. Each turn has its own seed. The disc needs Gmsh.
"""

import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import median

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np  # noqa: E402
import scipy.sparse as sp  # noqa: E402

import cases  # noqa: E402
import large_cases  # noqa: E402
from harness import (Json, Program, Solution, argument_parser, open_program,  # noqa: E402
                     print_header, print_row, spread)
from oracle import Array  # noqa: E402
from rival import shift_invert  # noqa: E402


@dataclass(frozen=True)
class Task:
    problem: large_cases.Problem
    start: Array
    deck: Json

    def rival(self) -> tuple[Array, float]:
        """The full vector, and its seconds."""
        began, equation = time.perf_counter(), self.deck["equation"]
        values, _ = shift_invert(self.problem.stiffness, sp.diags(self.problem.mass), self.start,
                                 equation["time"], equation["alpha"])
        return values, time.perf_counter() - began


def checked(solution: Solution, expected: Array) -> float:
    """The largest error, in standard errors. Cells that few paths reach have skewed ones."""
    errors = np.maximum(solution.std_errors, max(solution.std_errors) / 3)
    worst = float(np.max(np.abs(solution.values - expected) / errors))
    if worst > 6:
        raise SystemExit(f"A result is {worst:.1f} standard errors off.")
    return worst


def megabytes(solution: Solution) -> str:
    return f"{solution.report['peak_memory_bytes']['max'] / 1e6:,.0f} MB"


class Bench:
    def __init__(self, program: Program, folder: Path, turns: int) -> None:
        self.program, self.folder, self.plain = program, folder, cases.PlainLoop(program)
        self.seeds = range(1, program.size(turns, 1) + 1)

    def task(self, problem: large_cases.Problem, start: Array, alpha: float, t: float) -> Task:
        name = f"{len(problem.mass)}_{problem.stiffness.nnz}_{abs(problem.stiffness).sum():.9g}"
        deck = problem.deck(self.folder / name, start)
        return Task(problem, start, {**deck, "equation": {"alpha": alpha, "time": t}})

    def rate(self, name: str, task: Task, paths: tuple[float, float]) -> None:
        centre = task.problem.centre + 1
        case = cases.Case(name, task.deck, centre, Path(task.deck["problem"]["file"]))
        slow = self.program.size(int(paths[0]), 20)
        exact = self.program.solve(
            task.deck, {"run": {"method": "deterministic", "entries": [centre]}})
        plain_rates, walks = [], []
        for seed in self.seeds:
            plain_rates.append(slow / self.plain.run(case, slow, seed)[1])
            walks.append(self.program.solve(task.deck, {"run": {
                "entries": [centre], "estimator": "endpoint", "seed": seed,
                "paths": self.program.paths(paths[1] / self.program.size(1, 10))}}))
        report = walks[-1].report
        ratios = [walk.report["paths_per_second"] / rate for walk, rate in zip(walks, plain_rates)]
        print_row(name, f"{report['unknowns']:,}", f"{median(plain_rates):.3g}",
                  spread(ratios, ",.0f", "×"), f"{walks[-1].seconds:.2g} s",
                  f"{report['timers']['tables']['max']:.1f} s", report["strategy"]["stride"],
                  megabytes(walks[-1]),
                  f"{max(checked(walk, np.array(exact.values)) for walk in walks):.1f}")

    def race(self, name: str, task: Task, run: Json, tolerance: Callable[[Array], float]) -> None:
        rivals, walks, misses = [], [], []
        for seed in self.seeds:
            values, seconds = task.rival()
            expected = values[[run["entries"][0] - 1]] if "entries" in run else values
            rivals.append(seconds)
            walks.append(self.program.solve(
                task.deck, {"run": {**run, "seed": seed, "tolerance": tolerance(expected)}}))
            misses.append(checked(walks[-1], expected))
        print_row(name, f"{median(rivals):.2g} s",
                  f"{median(walk.seconds for walk in walks):.2g} s",
                  spread([rival / walk.seconds for rival, walk in zip(rivals, walks)], ".3g", "×"),
                  megabytes(walks[-1]), f"{max(misses):.1f}")


def rates(bench: Bench, only: str) -> None:
    size = bench.program.size
    m = size(600, 40)
    rows: list[tuple[str, large_cases.Maker, float, tuple[float, float]]] = [
        ("5-point, m = 1024", lambda: large_cases.laplacian(size(1024, 48)), 0.5, (60, 5e6)),
        ("9-point", lambda: large_cases.nine_point(m), 0.7, (1e3, 2e7)),
        ("anisotropic, with drift", lambda: large_cases.drift(m), 0.7, (1e3, 2e7)),
        ("fourth order", lambda: large_cases.fourth_order(m), 0.7, (500, 6e6)),
        ("two materials, no flux", lambda: large_cases.layers(m), 0.7, (1e3, 5e6)),
        ("cube, m = 72", lambda: large_cases.laplacian(size(72, 10), 3), 0.7, (2e4, 4e7)),
        ("cube, m = 160", lambda: large_cases.laplacian(size(160, 12), 3), 0.7, (3e3, 2.4e7)),
        ("Gmsh disc, h = 0.004", lambda: large_cases.disc(bench.folder, 0.4 / size(100, 5)), 0.5,
         (150, 5e4))]
    print_header("one entry", "unknowns", "plain loop, paths a second", "`fast`", "timed for",
                 "of which tables", "longest leap", "memory", "errors off")
    for name, make, alpha, paths in rows:
        if only in name and (problem := make()):
            task = bench.task(problem, problem.box(), alpha, 0.1 if alpha == 0.5 else 0.03)
            bench.rate(f"{name}, α = {alpha}", task, paths)


def races(bench: Bench, only: str) -> None:
    size = bench.program.size
    print_header("answer", "`rival.py`", "`fast`", "sooner by", "memory", "errors off")

    def race(name: str, problem: large_cases.Problem, start: Array,
             tolerance: Callable[[Array], float], is_field: bool = False) -> None:
        if only in name:
            run = {} if is_field else {"entries": [problem.centre + 1]}
            bench.race(name, bench.task(problem, start, 0.5, 0.1), run, tolerance)

    grid, field = large_cases.laplacian(size(1024, 48)), large_cases.laplacian(size(512, 32))
    race("m = 1024, a box: an entry to 5e-4", grid, grid.box(), lambda _: 5e-4)
    race("m = 1024, an impulse: its entry to 0.1%", grid, grid.impulse(),
         lambda exact: float(exact[0]) / 1000)
    race("m = 512, an impulse: the field to 1% of its peak", field, field.impulse(),
         lambda exact: float(exact.max()) / 100, is_field=True)
    if disc := large_cases.disc(bench.folder, 0.4 / size(100, 5)):
        for half_width, shift in ((0.15, 0), (0.25, 0), (0.35, 0.05), (0.5, 0)):
            race(f"disc, a box of half-width {half_width}: an entry to 5e-4", disc,
                 disc.box(half_width, shift), lambda _: 5e-4)


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--only", default="", help="the rows whose names hold this")
    parser.add_argument("--keep", type=Path, help="a folder that keeps the matrices between runs")
    parser.add_argument("--turns", type=int, default=3)
    parser.add_argument("--table", choices=("rates", "answers"), help="default: both")
    arguments = parser.parse_args()
    with open_program(arguments) as program:
        folder = (arguments.keep or program.scratch).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        bench = Bench(program, folder, arguments.turns)
        if arguments.table != "answers":
            rates(bench, arguments.only)
        if arguments.table != "rates":
            races(bench, arguments.only)


if __name__ == "__main__":
    main()
