#!/usr/bin/python3
"""Each large fast benchmark deck on one thread, on two threads and on two ranks, in turns.

The network is the medium one. A run on one thread takes about --seconds, tables included. The first
is verified, and every other must have its checksum. Each turn also has two separate runs at once,
with half the paths each. They exchange nothing, so their efficiency is this machine's own ceiling
for two ranks. The last column is no measurement: it simulates weak scaling from the first run, at
60 s a core.
"""

import shlex
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from harness import (ROOT, Json, Program, argument_parser, open_program, print_header, print_row,
                     shipped_paths, spread)
from simulation import Cluster, Simulation


def tables(report: Json) -> float:
    return float(report["timers"]["tables"]["max"])


def two_separate_runs(program: Program, deck: Path, paths: int) -> float:
    """The slower one's seconds, since two ranks also end with the slower."""
    def half(name: str) -> float:
        own = replace(program, scratch=program.scratch / name)
        own.scratch.mkdir(exist_ok=True)
        report = own.report(deck, {"run.paths": paths // 2, "run.verify": False})
        return float(report["seconds"]["solve"])

    with ThreadPoolExecutor(2) as pool:
        return max(pool.map(half, ("first", "second")))


def measure(program: Program, deck: Path, launcher: list[str], seconds: float, turns: int) -> None:
    trial = program.report(deck, {"run.paths": program.paths(shipped_paths(deck) / 8),
                                  "run.verify": False})
    paths = int(trial["walk_paths_per_second"] * seconds / program.size(1, 500))
    layouts: list[tuple[int, list[str]]] = [(1, []), (2, [])]
    if launcher:
        layouts.append((1, launcher))
    reports = []
    ceilings = []
    for number in range(turns):
        turn = [program.report(deck, {"run.paths": paths, "run.verify": number + k == 0}, *layout)
                for k, layout in enumerate(layouts)]
        reports.append(turn)
        ceilings.append(50 * turn[0]["seconds"]["solve"] / two_separate_runs(program, deck, paths))
    model = Simulation.measured_by(reports[0][0])
    weak = [model.seconds(cores * paths * 60 / seconds, cores, Cluster()) for cores in (1, 16384)]
    if len({report["checksum"] for turn in reports for report in turn}) > 1:
        raise SystemExit(f"{deck.name} gave different checksums.")
    others = range(1, len(layouts))
    print_row(f"`{deck.stem}`",
              *(spread([tables(turn[k]) for turn in reports], ".2f", " s")
                for k in range(len(layouts))),
              *(spread([tables(turn[k]) / tables(turn[0]) for turn in reports], ".2f")
                for k in others),
              *(spread([50 * turn[0]["seconds"]["solve"] / turn[k]["seconds"]["solve"]
                        for turn in reports], ".0f", "%") for k in others),
              spread(ceilings, ".0f", "%"),
              f"{weak[0] / weak[1]:.0%}")


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--turns", type=int, default=5)
    parser.add_argument("--only", default="", help="the decks whose names start with this")
    parser.add_argument("--launcher", default="mpirun --bind-to none -n 2",
                        help="for two ranks, or empty; default: %(default)s")
    arguments = parser.parse_args()
    with open_program(arguments) as program:
        ranks = ["two ranks"] if arguments.launcher else []
        print_header("deck", "tables: one thread", "two threads", *ranks, "over one: two threads",
                     *ranks, "efficiency: two threads", *ranks, "two separate runs",
                     "simulated on 16,384 ranks")
        pattern = f"{arguments.only}*_{'small' if program.quick else 'large'}_fast.yaml"
        for deck in sorted((ROOT / "inputs/benchmarks").glob(pattern)):
            # Two copies of the large network need 32 GB.
            deck = deck.with_name(deck.name.replace("network_large", "network_medium"))
            measure(program, deck, shlex.split(arguments.launcher), arguments.seconds,
                    program.size(arguments.turns, 1))


if __name__ == "__main__":
    main()
