#!/usr/bin/python3
"""The deterministic solver on one thread: against a contour with sparse LU, and the walk."""

import importlib
import os
import time
from pathlib import Path
from statistics import median

import cases
from harness import ROOT, Json, Program, argument_parser, open_program, print_header, print_row

DETERMINISTIC = {"run": {"method": "deterministic"}}


def against_contour(program: Program) -> None:
    os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
    oracle = importlib.import_module("oracle")
    case = cases.laplacian(program.scratch, 120, 0.6)
    grid = importlib.import_module("large_cases").laplacian(120)
    matrix, start = grid.stiffness, grid.impulse()
    turns = []
    for _ in range(program.size(7, 1)):
        began = time.perf_counter()
        expected = oracle.action(matrix, start, 0.1, 0.6)
        contour_seconds = time.perf_counter() - began
        solution = program.solve(case.deck, DETERMINISTIC)
        turns.append((contour_seconds, solution.seconds))
    print_header("problem", "contour", "`deterministic`", "ratio", "products", "difference / peak")
    print_row(case.name, *(f"{median(seconds):.3f} s" for seconds in zip(*turns)),
              f"{median(slow / fast for slow, fast in turns):.1f}×", solution.report["steps"],
              f"{abs(expected - solution.values).max() / expected.max():.0e}")


def against_walk(program: Program) -> None:
    print_header("problem", "unknowns", "`deterministic`", "`fast`, error 1% of the peak")
    grid, block = ROOT / "inputs/laplacian2d.yaml", ROOT / "inputs/block_s100.yaml"
    problems: list[tuple[str, Path, Json]] = [
        ("Laplacian, m = 80", grid, {}),
        ("block, s = 1, t = 40", block, {}),
        ("Laplacian, m = 512", grid, {"problem.m": 512}),
        ("block, s = 3, t = 40", ROOT / "inputs/block_s300.yaml", {}),
        ("block, s = 1, α = 1, t = 1000", block, {"equation": {"alpha": 1, "time": 1000}})]
    for name, deck, settings in problems[:program.size(len(problems), 2)]:
        exact = program.solve(deck, {**settings, **DETERMINISTIC})
        walk = program.report(deck, {**settings, "run": {"tolerance": max(exact.values) / 100}})
        print_row(name, f"{walk['unknowns']:,}", f"{exact.seconds:.2g} s",
                  f"{walk['seconds']['solve']:.2g} s")


def main() -> None:
    with open_program(argument_parser(__doc__).parse_args()) as program:
        against_contour(program)
        against_walk(program)


if __name__ == "__main__":
    main()
