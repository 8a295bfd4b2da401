#!/usr/bin/python3
"""Paths a second on one thread, as ratios to the paper's algorithm.

Every walk scores at its endpoint, and its time includes building its tables. The walks take turns,
and each ratio is the median over the turns.
"""

from statistics import median

import cases
from harness import Program, argument_parser, open_program, print_header, print_row, spread


def measure(program: Program, baseline: cases.PlainLoop, case: cases.Case,
            paths: tuple[float, float], turns: int) -> None:
    slow_paths, fast_paths = map(program.paths, paths)
    plains, classics, fasts = [], [], []
    for seed in range(1, program.size(turns, 1) + 1):
        classic = program.report(case.deck, {"run": {"method": "classic", "paths": slow_paths}})
        plain = slow_paths / baseline.run(case, slow_paths, seed)[1]
        fast = program.report(case.deck, {"run": {"estimator": "endpoint", "paths": fast_paths}})
        plains.append(plain)
        classics.append(classic["paths_per_second"] / plain)
        fasts.append(fast["paths_per_second"] / plain)
    print_row(case.name, f"{baseline.name(case)}, {median(plains):.3g}",
              spread(classics, ".1f", "×"), spread(fasts, ".1f", "×"), f"{fast_paths:.0e}")


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--turns", type=int, default=5)
    arguments = parser.parse_args()
    with open_program(arguments) as program:
        baseline, folder = cases.PlainLoop(program), program.scratch
        print_header("problem", "baseline, paths a second", "`classic`", "`fast`", "`fast` paths")
        for case, paths in ((cases.laplacian(folder, 80, 0.5), (1e4, 5e6)),
                            (cases.laplacian(folder, 80, 1), (5e4, 1e7)),
                            (cases.block(folder, 0.5, 40), (1e7, 4e7)),
                            (cases.uneven(folder), (3e6, 1e7))):
            if case:
                measure(program, baseline, case, paths, arguments.turns)


if __name__ == "__main__":
    main()
