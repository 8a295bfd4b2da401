"""Finds the paths that keep every layout of a study within the run rules."""

from __future__ import annotations

import time
from dataclasses import dataclass
from math import ceil, floor, inf, log10

from study.plan import MARGIN, RULE_BATCHES, RULE_SECONDS, Layout, Mistake, Study
from study.trials import trial

FIRST_PATHS = 100
MOST_GROWTH = 10_000
MOST_TRIALS = 8
# The last trial walks for at least this share of a run's time.
SHARE = 1 / 12


@dataclass(frozen=True)
class Pace:
    paths_a_second: float  # of one entry, on one worker
    other_seconds: float  # the launch, the set-up and the tables
    batch_paths: int

    def seconds(self, study: Study, layout: Layout, paths: float) -> float:
        rate = self.paths_a_second * study.workers(layout)
        return self.other_seconds + study.paths_on(layout, paths) / rate


def measure_pace(study: Study, allocation: Layout | None = None) -> Pace:
    """On the smallest layout. Its workers share the least, so no other's should be faster."""
    layout = study.layouts[0]
    most = study.paths_on(layout, study.given_paths) if study.given_paths else inf
    enough = SHARE * study.seconds
    paths = int(min(FIRST_PATHS, most))
    for trials_left in reversed(range(MOST_TRIALS)):
        start = time.monotonic()
        report = trial(study, study.launch(layout, allocation), layout.threads,
                       {"run.paths": paths, "run.verify": False})
        if not report["paths"]:
            raise Mistake("The deck walks no paths. Give it run.method: fast, classic or "
                          "deterministic.")
        seconds = report["timers"]["walk"]["max"]
        if seconds >= enough or paths >= most or not trials_left:
            break
        paths = int(min(most, paths * min(MOST_GROWTH, 1.5 * enough / max(seconds, 1e-9))))
    batch_paths = report["strategy"]["batch_paths"]
    # A core takes whole batches, so a few slow ones leave other cores idle.
    busy = min(study.workers(layout), ceil(paths / batch_paths))
    return Pace(paths / seconds / busy, time.monotonic() - start - seconds, batch_paths)


def choose_paths(study: Study, pace: Pace) -> int:
    """In all (strong), or for each worker (weak). The largest layout has the least to do."""
    paths = pace.paths_a_second * study.seconds * MARGIN
    if study.seconds >= RULE_SECONDS and not study.counts_gpus:
        paths = max(paths, RULE_BATCHES * pace.batch_paths)
    paths = max(2, paths * (study.most_workers if study.kind == "strong" else 1))
    unit = 10 ** max(0, floor(log10(paths)) - 2)
    return int(ceil(paths / unit) * unit)
