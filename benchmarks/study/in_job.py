"""What a job does on its compute node before its runs: the checks, and the pilot."""

from __future__ import annotations

import os
import tempfile
from contextlib import suppress
from math import ceil
from pathlib import Path

from study.pilot import Pace, choose_paths, measure_pace
from study.plan import Layout, Mistake, Study
from study.trials import check_launch, dry_run_command, run

PLAN_FILE = "study.json"
PATHS_FILE = "paths.txt"


def check_time(study: Study, pace: Pace, paths: float, allowed_seconds: list[float]) -> None:
    for layout, allowed in zip(study.layouts, allowed_seconds):
        needed = pace.seconds(study, layout, paths)
        if needed > allowed:
            limit = ceil(1.5 * study.turns * needed / 60)
            raise Mistake(f"A run of {layout.name} would take {needed:.0f} s, and its job allows "
                          f"{allowed:.0f} s. Write the jobs again with --time-limit {limit}.")


def publish(file: Path, paths: float) -> None:
    """Jobs may run their pilots at once. The first to end sets the paths of all."""
    with tempfile.TemporaryDirectory(prefix="trial-", dir=file.parent) as scratch:
        whole = Path(scratch, file.name)
        whole.write_text(f"{int(paths)}\n")
        with suppress(FileExistsError):
            os.link(whole, file)


def prepare(folder: Path, allocation: Layout) -> None:
    study, allowed_seconds = Study.load(folder / PLAN_FILE)
    if (folder / PATHS_FILE).exists():
        return
    check_launch(study, allocation)
    if not study.deck.walks:
        smallest = study.layouts[0]
        run([*study.launch(smallest, allocation), *dry_run_command(study)], smallest.threads)
        return
    pace = measure_pace(study, allocation)
    paths = study.given_paths or choose_paths(study, pace)
    check_time(study, pace, paths, allowed_seconds)
    if not study.given_paths:
        publish(folder / PATHS_FILE, paths)
