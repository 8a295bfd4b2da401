#!/usr/bin/python3
"""What a memory costs on one thread: a look-up with two orders over one with a single order, and a
fit over a solve of its deck. The fits need the Python module, in `python/` beside the program.
"""

import importlib
import os
import sys
import time
from collections.abc import Iterator
from statistics import median
from typing import Any

import numpy as np

from harness import (ROOT, Json, Program, argument_parser, open_program, print_header, print_row,
                     shipped_paths, spread)

TWO_ORDERS = [{"order": 0.9, "weight": 0.5}, {"order": 0.5, "weight": 0.5}]
TRUTH = {"p": 0.7, "w": 2.5}
VARY = {"p": (0.1, 1), "w": (0.1, 20)}


def look_ups(program: Program) -> None:
    print_header("deck", "ns a look-up, one order", "two orders over one", "their set-up, s")
    for name in ("laplacian_small_fast", "laplacian_medium_fast", "leaps_small_fast")[
            :program.size(3, 1)]:
        deck = ROOT / f"inputs/benchmarks/{name}.yaml"
        common: Json = {"run.paths": program.paths(shipped_paths(deck) / 8), "run.verify": False,
                        "benchmark": None}
        two = {**common, "equation.alpha": None, "equation.derivative": TWO_ORDERS}
        turns = [[program.report(deck, common), program.report(deck, two)]
                 for _ in range(program.size(3, 1))]
        paces = [[1e9 * report["timers"]["walk"]["max"] / report["look_ups"] for report in turn]
                 for turn in turns]
        set_ups = [median(turn[k]["timers"]["tables"]["max"] for turn in turns) for k in (0, 1)]
        print_row(f"`{name}`", spread([one for one, _ in paces], ".3g"),
                  spread([both / one for one, both in paces], ".2f"),
                  f"{set_ups[0]:.2g} and {set_ups[1]:.2g}")


def fitted_decks(cells: int) -> Iterator[tuple[str, Json]]:
    def deck(first: float, last: float, walls: Any = "dirichlet", **problem: Any) -> Json:
        return {"parameters": {"p": 0.5, "w": 1},
                "problem": {"type": "grid", "cells": [cells] * 2, "boundary": walls, **problem},
                "equation": {"derivative": [{"order": 1}, {"order": "p", "weight": "w"}],
                             "time": {"from": first, "to": last, "count": 40, "spacing": "log"}},
                "observe": [{"name": "mean", "mean": 1}], "run": {"method": "deterministic"}}

    spot = {"type": "formula", "value": "exp(-30*((x - 0.4)^2 + (y - 0.5)^2))"}
    yield "A spot that fades, over three decades", {**deck(0.003, 3), "initial": spot}
    yield "The same over one decade", {**deck(0.05, 0.5), "initial": spot}
    yield "Uptake at short times", deck(1e-5, 1e-3, {"xmin": {"dirichlet": 1}})
    inlet = {"xmin": {"dirichlet": 1, "in_time": "t < 0.3"}}
    yield "A pulse through a wall, with a drift", deck(0.1, 10, inlet, velocity=[5, 0])


def fits(program: Program) -> None:
    os.environ["OMP_NUM_THREADS"] = "1"
    sys.path.insert(0, str(program.path.with_name("python")))
    try:
        fracwalk = importlib.import_module("fracwalk")
    except ImportError:
        print("\nThe fits need the Python module. Run ./quickstart python.")
        return
    importlib.import_module("scipy.optimize")
    print_header("40 points, an order and a weight", "a solve, s", "evaluations", "fit over solve")
    for title, deck in fitted_decks(program.size(400, 20)):
        solves, ratios = [], []
        for seed in range(program.size(3, 1)):
            start = time.perf_counter()
            curve = fracwalk.run(deck, {"parameters": TRUTH}).observables["mean"]
            solves.append(time.perf_counter() - start)
            error = 0.01 * curve.values.max()
            noise = error * np.random.default_rng(seed).standard_normal(len(curve.times))
            data = {"time": curve.times, "value": curve.values + noise, "std_error": error}
            start = time.perf_counter()
            fit = fracwalk.fit(deck, data, VARY)
            ratios.append((time.perf_counter() - start) / solves[-1])
            for name, truth in TRUTH.items():
                if not abs(fit.parameters[name] - truth) < 4 * fit.std_errors[name]:
                    raise SystemExit(f"The fit misses {name} = {truth}:\n{fit}")
        print_row(title, spread(solves), fit.evaluations, spread(ratios))


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--only", choices=("look-ups", "fits"))
    arguments = parser.parse_args()
    with open_program(arguments) as program:
        if arguments.only != "fits":
            look_ups(program)
        if arguments.only != "look-ups":
            fits(program)


if __name__ == "__main__":
    main()
