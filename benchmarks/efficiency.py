#!/usr/bin/python3
"""Accuracy per second on one thread, as ratios to the paper's algorithm.

Efficiency is 1 / (squared L2 error × seconds), with the product averaged over seeds. `fast` has its
default settings, and its time includes building its tables. For the full vector the error is the
true one. For one entry a few seeds say too little, so the stated standard error stands in for it.
"""

from math import dist
from statistics import mean

import cases
from harness import ROOT, Program, argument_parser, open_program, print_header, print_row


def full_vector_ratio(program: Program, baseline: cases.PlainLoop, case: cases.Case,
                      paths: list[int]) -> float:
    exact = program.solve(case.deck, {"run": {"method": "deterministic"}}).values
    slow, fast = [], []
    for seed in range(1, program.size(8, 1) + 1):
        values, seconds = baseline.run(case, paths[0], seed)
        slow.append(dist(values, exact) ** 2 * seconds)
        solution = program.solve(case.deck, {"run": {"paths": paths[1], "seed": seed}})
        fast.append(dist(solution.values, exact) ** 2 * solution.seconds)
    return mean(slow) / mean(fast)


def entry_ratio(program: Program, case: cases.Case, paths: list[int]) -> float:
    """Against `classic`, since the plain loop has no walk for entries."""
    costs = []
    for method, count in (("classic", 5 * paths[0]), ("fast", 2 * paths[1])):
        solution = program.solve(
            case.deck, {"run": {"method": method, "paths": count, "entries": [case.start]}})
        costs.append(solution.std_errors[0] ** 2 * solution.seconds)
    return costs[0] / costs[1]


def main() -> None:
    with open_program(argument_parser(__doc__).parse_args()) as program:
        baseline, folder = cases.PlainLoop(program), program.scratch
        body = cases.Case("complex body, α = 0.9, t = 4", ROOT / "inputs/complex_body.yaml")
        print_header("problem", "baseline", "full vector", "one entry", "`fast` paths")
        for case, counts in ((cases.laplacian(folder, 80, 0.5), (1e4, 1e6)),
                             (cases.laplacian(folder, 80, 1), (5e4, 4e6)),
                             (cases.block(folder, 0.5, 40), (3e6, 3e7)),
                             (cases.block(folder, 1, 40), (1e6, 1e7)),
                             (body, (2e6, 2e7))):
            paths = list(map(program.paths, counts))
            full = full_vector_ratio(program, baseline, case, paths)
            entry = f"{entry_ratio(program, case, paths):,.0f}×" if case.start else "–"
            print_row(case.name, baseline.name(case), f"{full:,.0f}×", entry, f"{paths[1]:.0e}")


if __name__ == "__main__":
    main()
