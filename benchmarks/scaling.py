#!/usr/bin/python3
"""A strong or a weak scaling study of fracwalk or fracwalk-mini, on CPUs or GPUs.

Runs the deck on every layout of ranks and threads, in five turns, and writes the medians and their
ranges to scaling.csv and scaling.png. A walk of fracwalk on CPUs also gets a simulation of up to
16,384 cores, in projection.csv. With --slurm it writes job scripts instead. When they are done, the
same command with --collect for --slurm makes the tables and the plot. See docs/scaling.md.
"""

import argparse
import subprocess
import sys
from itertools import count, product
from math import prod

from harness import Json, print_header, print_row
from simulation import Cluster, Simulation
from study import jobs, options, pilot, plot, results, trials
from study.in_job import PATHS_FILE, PLAN_FILE
from study.plan import Mistake, Study

OWN_FILES = ("ranks*_threads*.json", "ranks*_threads*.sbatch", "pilot.sbatch", "submit.sh",
             "scaling.csv", "scaling.png", "projection.csv", PLAN_FILE, PATHS_FILE)
# A row of a solid's matrix has seven entries, and a rank needs room for 1.8 times the matrix.
BYTES_A_CELL = 1.8 * (7 * 12 + 8)


def warn(text: str) -> None:
    print(f"scaling.py: warning: {text}", file=sys.stderr)


def set_earlier_study_aside(study: Study) -> None:
    """Its reports were dear, so they are kept, but they must not be collected with the new ones."""
    files = [file for pattern in OWN_FILES for file in study.folder.glob(pattern)]
    if not any(study.folder.glob(OWN_FILES[0])):
        for file in files:
            file.unlink()
        return
    folders = (study.folder / f"earlier{number}" for number in count(1))
    aside = next(folder for folder in folders if not folder.exists())
    aside.mkdir()
    for file in files:
        file.rename(aside / file.name)
    print(f"The earlier study is now in {aside}.")


def write_jobs(study: Study, arguments: argparse.Namespace) -> None:
    site = jobs.Site(**{option: getattr(arguments, option) for option in options.JOB_OPTIONS})
    planned = jobs.plan_jobs(study, site)
    scripts = jobs.scripts(study, site, planned)
    study.folder.mkdir(parents=True, exist_ok=True)
    warnings = trials.check_on_login_node(study)
    set_earlier_study_aside(study)
    study.save(study.folder / PLAN_FILE, jobs.allowed_seconds(study, planned))
    for name, text in scripts.items():
        (study.folder / name).write_text(text)
    (study.folder / "submit.sh").chmod(0o755)

    print_header("job", "nodes", "ranks", "threads", "time limit")
    for job in planned:
        print_row(job.name, study.node.count_for(job.layout) or "any", job.layout.ranks,
                  job.layout.threads, job.time_limit)
    if not site.time_limit and any(job.minutes > jobs.USUAL_MOST_MINUTES for job in planned):
        warnings.append("Few sites allow so long a job. Narrow the range of the study.")
    for warning in warnings:
        warn(warning)
    if study.kind == "weak" and not study.deck.walks:
        cells = max(prod(study.cells_on(layout)) for layout in study.layouts)
        print(f"\nThe largest grid has {cells:,} cells. Every rank holds its whole matrix, and "
              f"needs at least {cells * BYTES_A_CELL / 1e9:.2g} GB.")
    print(f"\nRun {arguments.out / 'submit.sh'}. When the jobs are done, repeat this command with "
          "--collect for --slurm.")


def run_here(study: Study) -> None:
    study.folder.mkdir(parents=True, exist_ok=True)
    trials.check_launch(study, max(study.layouts))
    paths = study.given_paths
    if study.deck.walks and paths is None:
        pace = pilot.measure_pace(study)
        paths = pilot.choose_paths(study, pace)
        seconds = study.turns * sum(pace.seconds(study, each, paths) for each in study.layouts)
        print(f"The pilot chose --paths {paths:g}. The study takes about {seconds:.0f} s.",
              flush=True)
    set_earlier_study_aside(study)
    for turn, layout in product(range(study.turns), study.layouts):
        command = [*study.command(layout, turn, study.work(layout, paths)), "--quiet"]
        status = subprocess.call(command, env=trials.environment(layout.threads),
                                 stdout=subprocess.DEVNULL)
        if status != 0:
            raise Mistake(f"{command[0]} exited with status {status} on {layout.name}.")


def projected_rows(kind: str, report: Json, cluster: Cluster) -> list[Json]:
    def paths_on(cores: int) -> float:
        growth = cores / results.workers(report) if kind == "weak" else 1
        return float(report["deck"]["run"]["paths"]) * growth

    model = Simulation.measured_by(report)
    seconds = {cores: model.seconds(paths_on(cores), cores, cluster)
               for cores in (2**power for power in range(15))}
    first = paths_on(1) / seconds[1]
    return [{"cores": cores, "projected_seconds": time,
             "projected_efficiency": paths_on(cores) / time / cores / first}
            for cores, time in seconds.items()]


def simulate(study: Study, turns: list[Json], given: Json) -> list[Json]:
    """From the median turn. Only fracwalk reports the rounds of a walk."""
    typical = sorted(turns, key=lambda report: float(report["seconds"]["solve"]))[len(turns) // 2]
    rounds = (typical.get("launches") or {}).get("last_rounds")
    if not rounds or results.gpus(typical):
        for option in given:
            warn(f"{options.flag(option)} is not used: only fracwalk's walks are simulated.")
        return []
    try:
        rows = projected_rows(study.kind, typical, Cluster(**given))
    except ImportError:
        warn("There is no simulation, since that needs NumPy.")
        return []
    print(f"Simulated, not measured: {rows[-1]['projected_efficiency']:.1%} on "
          f"{rows[-1]['cores']:,} cores.")
    if len(rounds) < 5:
        print("The first run had too few rounds of full batches to show their scatter.")
    results.write_csv(study.folder / "projection.csv", rows)
    return rows


def tabulate(study: Study, arguments: argparse.Namespace) -> None:
    reports = results.read_reports(study)
    measured = [results.measured_row(study, turns, reports[0]) for turns in reports]
    results.write_csv(study.folder / "scaling.csv", measured)
    results.print_table(study, measured)
    projected = simulate(study, reports[0], options.cluster_options(arguments))
    try:
        plot.draw(study.folder / "scaling.png", study.kind, measured, projected)
    except ImportError:
        warn("The tables are written. For the plot, use --collect where there is Matplotlib.")


def main() -> None:
    arguments = options.parse_arguments(__doc__)
    try:
        study = options.plan_study(arguments)
        if arguments.slurm:
            write_jobs(study, arguments)
            return
        if not arguments.collect:
            run_here(study)
        tabulate(study, arguments)
    except (Mistake, OSError) as mistake:
        raise SystemExit(f"scaling.py: {mistake}") from None


if __name__ == "__main__":
    main()
