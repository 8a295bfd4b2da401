#!/usr/bin/python3
"""fracwalk-mini beside fracwalk, in turns, on one thread and on two ranks.

Each pair must have the same checksum, and the mini-app verifies its first run. A ratio above 1
means that the mini-app is the faster.
"""

import json
import os
import shlex
import subprocess
from pathlib import Path
from statistics import median

from harness import (ROOT, Json, Program, argument_parser, open_program, overrides, print_header,
                     print_row, shipped_paths, spread)

DECKS = ("laplacian_small_fast", "laplacian_small_classic", "leaps_large_fast",
         "fem_small_fast", "network_small_fast")


def mini_report(program: Program, deck: Path, settings: Json, launcher: list[str]) -> Json:
    report = program.scratch / "mini.json"
    subprocess.run([*launcher, str(program.path.with_name("fracwalk-mini")), str(deck),
                    *overrides({**settings, "output.report": str(report)})], check=True,
                   stdout=subprocess.DEVNULL, env={**os.environ, "OMP_NUM_THREADS": "1"})
    return dict(json.loads(report.read_text()))


def ratios(program: Program, deck: Path, launcher: list[str], turns: int) -> tuple[float, str]:
    settings = {"run.paths": program.paths(shipped_paths(deck) / 8), "run.verify": False}
    pairs = [(mini_report(program, deck, {**settings, "run.verify": turn == 0 and not launcher
                                          and not program.quick}, launcher),
              program.report(deck, settings, 1, launcher)) for turn in range(turns)]
    if len({report["paths_checksum"] for pair in pairs for report in pair}) > 1:
        raise SystemExit(f"{deck.name} gave different checksums.")
    return (median(mini["paths_per_second"] for mini, _ in pairs),
            spread([mini["paths_per_second"] / whole["paths_per_second"] for mini, whole in pairs],
                   ".2f", "×"))


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--turns", type=int, default=5)
    parser.add_argument("--launcher", default="mpirun --bind-to none -n 2",
                        help="for two ranks; default: %(default)s")
    arguments = parser.parse_args()
    with open_program(arguments) as program:
        print_header("deck", "paths a second", "over `fracwalk`", "on two ranks")
        for name in DECKS:
            deck, turns = ROOT / f"inputs/benchmarks/{name}.yaml", program.size(arguments.turns, 1)
            rate, alone = ratios(program, deck, [], turns)
            print_row(f"`{name}`", f"{rate:.3g}", alone,
                      ratios(program, deck, shlex.split(arguments.launcher), turns)[1])


if __name__ == "__main__":
    main()
