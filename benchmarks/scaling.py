#!/usr/bin/python3
"""A strong or a weak scaling study over threads and ranks.

Runs the deck at every pair of counts, in five turns, and writes the medians and their ranges to
scaling.csv and scaling.png, with a simulation of up to 16,384 cores in projection.csv.
With --slurm it writes a job script for each pair instead.
When they are done, the same command with --collect makes the tables and the plot from the reports.
"""

import argparse
import csv
import json
import shlex
from dataclasses import asdict, dataclass
from itertools import product
from pathlib import Path
from statistics import median

from harness import Json, argument_parser, open_program, overrides, print_header, print_row
from simulation import Cluster, Simulation


@dataclass(frozen=True)
class Point:
    ranks: int
    threads: int
    paths: int

    @property
    def name(self) -> str:
        return f"ranks{self.ranks}_threads{self.threads}"

    def report_file(self, folder: Path, turn: int) -> Path:
        return folder / f"{self.name}_turn{turn + 1}.json"


def counts(text: str) -> list[int]:
    values = sorted({int(word) for word in text.split(",")})
    if values[0] < 1:
        raise argparse.ArgumentTypeError("counts must be positive")
    return values


def parse_arguments() -> argparse.Namespace:
    parser = argument_parser(__doc__)
    parser.add_argument("kind", choices=("strong", "weak"))
    parser.add_argument("deck", type=Path)
    parser.add_argument("--paths", type=float, required=True,
                        help="in all (strong), or for each core (weak)")
    parser.add_argument("--threads", type=counts, default=[1, 2], help="default: 1,2")
    parser.add_argument("--ranks", type=counts, default=[1], help="default: 1")
    parser.add_argument("--turns", type=int, choices=range(3, 100), default=5, metavar="N",
                        help="at least 3; default: 5")
    parser.add_argument("--max-cores", type=int, help="leave out larger pairs")
    parser.add_argument("--out", type=Path, default=Path("scaling"), help="default: scaling")
    parser.add_argument("--launcher", default="mpirun --bind-to none -n {ranks}",
                        help="for more than one rank; default: %(default)s")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--slurm", action="store_true")
    mode.add_argument("--collect", action="store_true")
    for name, default in asdict(Cluster()).items():
        parser.add_argument("--" + name.replace("_", "-"), type=type(default), default=default,
                            help="for the simulation; default: %(default)s")
    return parser.parse_args()


def paths_on(cores: int, arguments: argparse.Namespace) -> int:
    paths = arguments.paths / (100 if arguments.quick else 1)
    return int(paths * (cores if arguments.kind == "weak" else 1))


def write_job(point: Point, arguments: argparse.Namespace) -> None:
    """Names from the user appear only as quoted words, never in an #SBATCH line."""
    runs = ""
    for turn in range(arguments.turns):
        report = point.report_file(arguments.out.resolve(), turn)
        command = [str(arguments.program.resolve()), str(arguments.deck.resolve()),
                   *overrides({"run.paths": point.paths, "output": {"report": str(report)}})]
        runs += f"srun --cpus-per-task={point.threads} {shlex.join(command)} || exit\n"
    (arguments.out / f"{point.name}.sbatch").write_text(
        f"#!/bin/sh\n#SBATCH --job-name=fracwalk_{point.name}\n#SBATCH --ntasks={point.ranks}\n"
        f"#SBATCH --cpus-per-task={point.threads}\n#SBATCH --exclusive\n"
        f"export OMP_NUM_THREADS={point.threads} OMP_PROC_BIND=spread OMP_PLACES=cores\n"
        + runs)


def run_points(points: list[Point], arguments: argparse.Namespace) -> None:
    with open_program(arguments) as program:
        for turn, point in product(range(arguments.turns), points):
            launcher = shlex.split(arguments.launcher.replace("{ranks}", str(point.ranks)))
            report = program.report(arguments.deck, {"run.paths": point.paths}, point.threads,
                                    launcher if point.ranks > 1 else [])
            point.report_file(arguments.out, turn).write_text(json.dumps(report, indent=2))


def measured_row(turns: list[Json], first_turns: list[Json]) -> Json:
    """Efficiency is paths a second and core, as a share of the first pair's in the same turn."""
    def rate_a_core(report: Json) -> float:
        return float(report["paths_per_second"] / report["ranks"] / report["threads"])

    shares = [rate_a_core(own) / rate_a_core(first) for own, first in zip(turns, first_turns)]
    report = turns[0]
    return {"cores": report["ranks"] * report["threads"],
            **{key: report[key] for key in ("ranks", "threads", "paths")},
            "paths_per_second": median(turn["paths_per_second"] for turn in turns),
            "seconds": median(turn["seconds"]["solve"] for turn in turns),
            "checksum": report["checksum"], "verification": report["verification"]["status"],
            "efficiency": median(shares), "least_efficiency": min(shares),
            "most_efficiency": max(shares), "turns": len(turns)}


def projected_rows(report: Json, arguments: argparse.Namespace) -> list[Json]:
    model = Simulation.measured_by(report)
    cluster = Cluster(**{name: getattr(arguments, name) for name in asdict(Cluster())})
    seconds = {cores: model.seconds(paths_on(cores, arguments), cores, cluster)
               for cores in (2**power for power in range(15))}
    first = paths_on(1, arguments) / seconds[1]
    return [{"cores": cores, "projected_seconds": time,
             "projected_efficiency": paths_on(cores, arguments) / time / cores / first}
            for cores, time in seconds.items()]


def write_csv(file: Path, rows: list[Json]) -> None:
    with file.open("w", newline="") as stream:
        writer = csv.DictWriter(stream, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def draw(file: Path, kind: str, measured: list[Json], projected: list[Json]) -> None:
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise SystemExit("The tables are written. The plot needs python3-matplotlib.") from None
    figure = Figure(figsize=(6, 3.6), layout="constrained")
    axes = figure.subplots()
    for threads in sorted({row["threads"] for row in measured}):
        rows = [row for row in measured if row["threads"] == threads]
        axes.errorbar([row["cores"] for row in rows], [row["efficiency"] for row in rows],
                      [[row["efficiency"] - row["least_efficiency"] for row in rows],
                       [row["most_efficiency"] - row["efficiency"] for row in rows]],
                      fmt="o-", label=f"measured, threads a rank: {threads}")
    axes.plot([row["cores"] for row in projected],
              [row["projected_efficiency"] for row in projected], "--", color="grey",
              label="simulated, not measured")
    axes.set_xscale("log", base=2)
    axes.set(xlabel="cores", ylabel="efficiency", ylim=(0, 1.15), title=f"{kind.title()} scaling")
    axes.legend()
    figure.savefig(file, dpi=120)


def main() -> None:
    arguments = parse_arguments()
    points = [Point(ranks, threads, paths_on(ranks * threads, arguments))
              for ranks in arguments.ranks for threads in arguments.threads
              if ranks * threads <= (arguments.max_cores or ranks * threads)]
    arguments.out.mkdir(parents=True, exist_ok=True)
    if arguments.slurm:
        for point in points:
            write_job(point, arguments)
        print(f"Submit the .sbatch files in {arguments.out}, and then run this with --collect.")
        return
    if not arguments.collect:
        run_points(points, arguments)

    files = [point.report_file(arguments.out, turn)
             for point in points for turn in range(arguments.turns)]
    reports = [json.loads(file.read_text()) for file in files if file.exists()]
    if not reports or len(reports) < len(files):
        raise SystemExit(f"{arguments.out} holds {len(reports)} of the {len(files)} reports.")
    if not all(report["paths"] for report in reports):
        raise SystemExit("The deck walks no paths. Use run.method: fast or classic.")
    turns = [reports[k:k + arguments.turns] for k in range(0, len(reports), arguments.turns)]
    measured = [measured_row(own, turns[0]) for own in turns]
    by_time = sorted(turns[0], key=lambda report: float(report["seconds"]["solve"]))
    typical = by_time[arguments.turns // 2]
    projected = projected_rows(typical, arguments)
    print_header("ranks", "threads", "seconds", "paths a second", "efficiency")
    for row in measured:
        print_row(row["ranks"], row["threads"], f"{row['seconds']:.1f}",
                  f"{row['paths_per_second']:.3g}", f"{row['efficiency']:.0%} "
                  f"({row['least_efficiency']:.0%} to {row['most_efficiency']:.0%})")
    print(f"\nSimulated, not measured: {projected[-1]['projected_efficiency']:.1%} on "
          f"{projected[-1]['cores']:,} cores.")
    if len(typical["launches"]["last_rounds"]) < 5:
        print("The first run had too few rounds of full batches to show their scatter.")
    write_csv(arguments.out / "scaling.csv", measured)
    write_csv(arguments.out / "projection.csv", projected)
    draw(arguments.out / "scaling.png", arguments.kind, measured, projected)


if __name__ == "__main__":
    main()
