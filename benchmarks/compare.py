#!/usr/bin/python3
"""This program beside another build of fracwalk, such as the last release's, on one thread.

They take turns on inputs/probes_3d.yaml, which is held to its sine series, and on the benchmark
decks, whose first turn verifies itself. Each program runs the decks of its own checkout.
A ratio above 1 means that this program is the faster.
"""

from dataclasses import replace
from pathlib import Path
from statistics import median

from cubes import Cube
from harness import (ROOT, Json, Program, argument_parser, open_program, print_header, print_row,
                     shipped_paths, spread)

PROBES = [[0.501, 0.501, 0.501], [0.601, 0.501, 0.501], [0.601, 0.601, 0.601]]


def compare_probes(programs: list[Program], turns: int) -> None:
    cells = programs[0].size(200, 20)
    exact = Cube(cells).by_sines(0.002, PROBES)
    reports = [[program.report(ROOT / "inputs/probes_3d.yaml",
                               {"problem.cells": [cells] * 3, "run.seed": seed})
                for program in programs] for seed in range(1, turns + 1)]
    for report in sum(reports, []):
        for probe, value in zip(report["observables"], exact):
            if abs(probe["values"][-1] - value) > 5 * probe["std_errors"][-1]:
                raise SystemExit(f"A probe is {probe['values'][-1]}, but should be {value}.")
    print_header("`probes_3d`", "assembly", "solve", "of which tables", "memory, over the matrix")
    for name, own in zip(("this", "the other"), zip(*reports)):
        matrix_bytes = 12 * own[0]["nonzeros"] + 8 * own[0]["unknowns"]
        print_row(name, *(spread([report["timers"][timer]["max"] for report in own], ".3g", " s")
                          for timer in ("setup", "solve", "tables")),
                  f"{own[0]['peak_memory_bytes']['max'] / matrix_bytes:.1f}×")
    print_row("ratio", "", spread([other["seconds"]["solve"] / this["seconds"]["solve"]
                                   for this, other in reports], ".3g", "×"), "", "")


def look_up_rate(report: Json) -> float:
    return float(report["look_ups"] / report["timers"]["walk"]["max"])


def compare_deck(programs: list[Program], decks: list[Path], share: float, turns: int) -> None:
    deck = decks[0]
    settings = {"run.paths": programs[0].paths(shipped_paths(deck) * share)}
    reports = [[program.report(own, {**settings, "run.verify": turn == 0})
                for program, own in zip(programs, decks)] for turn in range(turns)]
    print_row(f"`{deck.stem}`", f"{median(this['seconds']['solve'] for this, _ in reports):.2g} s",
              spread([this["paths_per_second"] / other["paths_per_second"]
                      for this, other in reports], ".2f", "×"),
              spread([look_up_rate(this) / look_up_rate(other) for this, other in reports],
                     ".2f", "×"))


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("other", type=Path, help="the other program, in build/ of its checkout")
    parser.add_argument("--only", default="", help="the decks whose names hold this")
    parser.add_argument("--share", type=float, default=1 / 16, help="of a deck's own paths")
    parser.add_argument("--turns", type=int, default=3)
    arguments = parser.parse_args()
    with open_program(arguments) as program:
        programs = [program, replace(program, path=arguments.other.resolve())]
        turns = program.size(arguments.turns, 1)
        if arguments.only in "probes_3d":
            compare_probes(programs, turns)
        print_header("deck", "timed for", "paths a second", "look-ups a second")
        for deck in sorted((ROOT / "inputs/benchmarks").glob(f"*{arguments.only or '_'}*.yaml")):
            other = arguments.other.absolute().parent.parent / "inputs/benchmarks" / deck.name
            if other.exists() and ("small_fast" in deck.name or not program.quick):
                compare_deck(programs, [deck, other], arguments.share, turns)


if __name__ == "__main__":
    main()
