#!/usr/bin/python3
"""`deterministic` on stiff cubes of 100³ cells: beside the multigrid rival, and on two ranks.

α = 0.6, t = 0.02, a smooth start, and one thread a rank. Times leave out assembly. Every field is
held to its stated error: against the rival, or against sines across the layers. It needs Debian's
libhypre-dev.
"""

from dataclasses import dataclass, replace
from functools import reduce
from pathlib import Path
from statistics import median

import numpy as np
import scipy.fft

from cubes import FROM_CENTRE, Cube
from harness import Json, Program, argument_parser, open_program, print_header, print_row, spread
from oracle import Array
from solids import HYPRE, MultigridRival

ALPHA, TIME = 0.6, 0.02
ALONE: list[str] = []
TWO_RANKS = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", "2"]


def deck_of(cells: int, alpha: float | str = ALPHA, **physics: object) -> Json:
    return {"problem": {"type": "grid", "cells": [cells] * 3, **physics},
            "equation": {"alpha": alpha, "time": TIME}, "run": {"method": "deterministic"},
            "initial": {"type": "formula", "value": f"exp(-10 * {FROM_CENTRE})"}}


def checked(program: Program, deck: Json, expected: Array, slack: float,
            launcher: list[str]) -> tuple[Json, float]:
    """The report, and the worst difference over the stated error plus `slack`."""
    file = program.scratch / "y.mtx"
    report = program.report(deck, {"output.solution": str(file)}, launcher=launcher)
    field = np.array(file.read_text().split("\n", 2)[2].split(), float)
    off = float(abs(field - expected.ravel()).max() / (report["max_std_error"] + slack))
    if off > 1:
        raise SystemExit(f"A result is {off:.1f} stated errors off.")
    return report, off


@dataclass(frozen=True)
class Inclusions(Cube):
    """108 lumps of diffusivity `ball`."""

    def diffusivity(self) -> Array:
        wave = np.sin(6 * np.pi * (np.arange(self.cells) + 0.5) / self.cells)
        return np.where(reduce(np.multiply.outer, [wave] * 3) > 0.3, self.ball, 1)

    def formula(self) -> str | int:
        lumps = "sin(6*pi*x) * sin(6*pi*y) * sin(6*pi*z) > 0.3"
        return f"{lumps} ? {self.ball} : 1" if self.ball != 1 else 1


def race(program: Program, rival: MultigridRival, cube: Inclusions, turns: int) -> None:
    rival.pose(cube)
    expected, _ = rival.field(ALPHA, TIME, 1e-10)
    peak = expected.max()
    # The rival rounds its shifted diagonal, which costs it digits at a high contrast.
    slack = peak * (1e-10 + 1e-16 * (0.1 * TIME)**ALPHA * 6 * cube.cells**2 * cube.ball)
    for accuracy in (1e-9, 1e-4) if cube.ball > 1 else (1e-4,):
        deck = deck_of(cube.cells, diffusivity=cube.formula())
        if accuracy > 1e-9:
            deck["run"]["tolerance"] = accuracy * peak
        rivals, own = [], []
        for _ in range(turns):
            rivals.append(rival.field(ALPHA, TIME, accuracy)[1])
            report, off = checked(program, deck, expected, slack, ALONE)
            own.append(report["seconds"]["solve"])
        print_row(f"{cube.ball:g}", f"{accuracy:g}", f"{median(rivals):.2g} s",
                  f"{median(own):.2g} s", spread(np.divide(rivals, own).tolist(), ".2f", "×"),
                  report["strategy"]["name"], f"{report['peak_memory_bytes']['max'] / 1e6:.0f} MB",
                  f"{off:.2f}")


@dataclass(frozen=True)
class Layers:
    """A cube whose coefficients depend on z alone."""

    cells: int
    contrast: float = 1
    speed: float = 0
    upper_order: float = ALPHA

    def deck(self) -> Json:
        physics: Json = {"velocity": [0, 0, self.speed]} if self.speed else {}
        if self.contrast != 1:
            physics["diffusivity"] = f"sin(10*pi*z) > 0 ? {self.contrast} : 1"
        varies = self.upper_order != ALPHA
        return deck_of(self.cells, f"z > 0.5 ? {self.upper_order} : {ALPHA}" if varies else ALPHA,
                       **physics)

    def exact(self) -> Array:
        """Sines along x and y, a continued fraction along z, and Talbot's contour in time."""
        m = self.cells
        z = (np.arange(m) + 0.5) / m
        own = np.where(np.sin(10 * np.pi * z) > 0, self.contrast, 1)
        resistance = np.convolve(0.5 / own, [1, 1]) / m
        down, up = (m * v / np.expm1(v * resistance) if v else m / resistance
                    for v in (-self.speed, self.speed))
        start = np.exp(-10 * (z - 0.5)**2)
        rates = (2 * m * np.sin(np.arange(1, m + 1) * np.pi / (2 * m)))**2
        across = np.add.outer(rates, rates)
        total = np.zeros((m, m, m))
        points = 40
        for angle in (np.arange(points // 2) + 0.5) * 2 * np.pi / points:
            s = points * (0.1309 - 0.1194 * angle**2 + 0.25j * angle) / TIME
            powers = s**np.where(z > 0.5, self.upper_order, ALPHA)
            # What each cell and those below it take up. Nothing cancels in this form.
            uptake = np.zeros((m, m, m), complex)
            load = np.zeros_like(uptake)
            for k in range(m):
                passed = down[k] / (uptake[k - 1] + up[k]) if k else 0
                uptake[k] = powers[k] + own[k] * across + (passed * uptake[k - 1] if k else down[0])
                load[k] = powers[k] / s * start[k] + passed * load[k - 1]
            above = np.zeros((m, m), complex)
            for k in reversed(range(m)):
                above = (load[k] + up[k + 1] * above) / (uptake[k] + up[k + 1])
                total[k] += (2 * np.exp(s * TIME) * (0.25 + 0.2388j * angle) / TIME * above).real
        line = scipy.fft.dst(start, norm="ortho")
        return scipy.fft.idstn(total * np.outer(line, line), axes=(1, 2), norm="ortho")


def on_two_ranks(program: Program, name: str, body: Layers, turns: int) -> None:
    expected = body.exact()
    pairs = [[checked(program, body.deck(), expected, 1e-13, launcher)
              for launcher in (ALONE, TWO_RANKS)] for _ in range(turns)]
    seconds = np.array([[report["seconds"]["solve"] for report, _ in pair] for pair in pairs])
    alone, shared = (report["peak_memory_bytes"]["max"] for report, _ in pairs[-1])
    print_row(f"{name}, {body.cells}³", *(f"{middle:.2g} s" for middle in np.median(seconds, 0)),
              spread((50 * seconds[:, 0] / seconds[:, 1]).tolist(), ".0f", "%"),
              f"{alone / 1e6:.0f} MB", f"{shared / alone:.0%}",
              f"{max(off for pair in pairs for _, off in pair):.2f}")


def beside_release(program: Program, release: Program, turns: int) -> None:
    body = Layers(program.size(30, 8), upper_order=0.9)
    exact = body.exact()
    seconds = np.array([[checked(one, body.deck(), exact, 1e-13, ALONE)[0]["seconds"]["solve"]
                         for one in (release, program)] for _ in range(turns)])
    print_header("cube", "release", "now", "sooner by")
    print_row(f"two orders, {body.cells}³", *(f"{one:.2g} s" for one in np.median(seconds, 0)),
              spread((seconds[:, 0] / seconds[:, 1]).tolist(), ".3g", "×"))


def at_ten_times_the_cells(program: Program) -> None:
    print_header("body", "seconds", "cycles", "memory", "errors off")
    for cells in (program.size(100, 10), program.size(216, 22)):
        body = Layers(cells, contrast=1e3)
        report, off = checked(program, body.deck(), body.exact(), 1e-13, ALONE)
        print_row(f"layers, {cells}³", f"{report['seconds']['solve']:.3g}", report["steps"],
                  f"{report['peak_memory_bytes']['max'] / 1e6:,.0f} MB", f"{off:.2f}")


def on_tetrahedra(program: Program) -> None:
    """The block of the paper, with lumps. The reference is a second solve, with another shift."""
    size = 0.3 if program.quick else 3
    report = program.report({
        "problem": {"type": "block", "s": size, "h": 0.1442,
                    "diffusivity": "sin(2*x) * sin(2*y) * sin(2*z) > 0.3 ? 1e4 : 1"},
        "equation": {"alpha": ALPHA, "time": 1}, "initial": {"type": "constant", "value": 1},
        "run": {"method": "deterministic", "verify": True}})
    print_row(f"tetrahedra, {report['nodes']:,} nodes", f"{report['seconds']['solve']:.3g}",
              report["steps"], f"{report['peak_memory_bytes']['max'] / 1e6:,.0f} MB",
              f"`verify` {report['verification']['status']}")


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--only", choices=["rival", "ranks", "release", "large", "mesh"])
    parser.add_argument("--turns", type=int, default=3)
    parser.add_argument("--contrasts", type=float, nargs="+", default=[1e3, 1e6, 1])
    parser.add_argument("--release", type=Path, help="an earlier program, to compare two orders on")
    arguments = parser.parse_args()
    if not HYPRE.exists():
        return print("Nothing was measured: it needs libhypre-dev.")
    with open_program(arguments) as program:
        turns, cells = program.size(arguments.turns, 1), program.size(100, 12)
        if arguments.only in (None, "rival"):
            rival = MultigridRival(program.scratch)
            print_header("contrast", "accuracy", "multigrid rival", "`deterministic`", "sooner by",
                         "strategy", "memory", "errors off")
            for contrast in arguments.contrasts:
                race(program, rival, Inclusions(cells, contrast), turns)
        if arguments.only in (None, "ranks"):
            print_header("cube", "one rank", "two", "efficiency", "memory of one",
                         "of either of two", "errors off")
            on_two_ranks(program, "layers", Layers(cells, contrast=1e3), turns)
            on_two_ranks(program, "layers and drift", Layers(cells, 1e3, speed=30), turns)
            on_two_ranks(program, "two orders", Layers(cells // 2, upper_order=0.9), turns)
        if arguments.only in (None, "release") and arguments.release:
            beside_release(program, replace(program, path=arguments.release.resolve()), turns)
        if arguments.only in (None, "large"):
            at_ten_times_the_cells(program)
        if arguments.only in (None, "mesh"):
            on_tetrahedra(program)


if __name__ == "__main__":
    main()
