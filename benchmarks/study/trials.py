"""Short runs that find mistakes before a study spends its time."""

from __future__ import annotations

import json
import os
import resource
import subprocess
import tempfile
from pathlib import Path

from harness import Json, overrides
from study.plan import Layout, Mistake, Study

GPU_BACKENDS = ("Cuda", "HIP", "SYCL")
BAD_INPUT = 2
# A login node is shared. A deck that needs more than this is checked in the first job.
LOGIN_SECONDS = 10
LOGIN_BYTES = 2 << 30

# Either program runs this in a moment, and its report tells the backend and the ranks.
TINY_DECK = """\
problem: {type: laplacian2d, m: 4}
equation: {alpha: 1, time: 0.01}
initial: {type: impulse}
run: {method: classic, paths: 100, verify: false, plan: {batch_paths: 64}}
"""


def environment(threads: int) -> dict[str, str]:
    return {**os.environ, "OMP_NUM_THREADS": str(threads)}


def run(command: list[str], threads: int) -> None:
    """What the program prints is shown only if it fails."""
    done = subprocess.run(command, env=environment(threads), stdin=subprocess.DEVNULL,
                          stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, errors="replace")
    if done.returncode != 0:
        raise Mistake(f"{command[0]} exited with status {done.returncode}.\n{done.stderr.strip()}")


def trial(study: Study, launch: list[str], threads: int, settings: Json | None = None) -> Json:
    """The report of the study's deck with these settings, or of the tiny deck without any."""
    # The study's folder is one that every node sees.
    with tempfile.TemporaryDirectory(prefix="trial-", dir=study.folder) as scratch:
        tiny, report = Path(scratch, "tiny.yaml"), Path(scratch, "report.json")
        tiny.write_text(TINY_DECK)
        run([*launch, str(study.program), str(tiny if settings is None else study.deck.path),
             *overrides({**(settings or {}), "output": {"report": str(report)}})], threads)
        if not report.exists():
            raise Mistake(f"{study.program} wrote no report. Is it fracwalk or fracwalk-mini?")
        return dict(json.loads(report.read_text()))


def check_backend(study: Study, report: Json) -> None:
    backend = report["backend"]
    if backend in GPU_BACKENDS and not study.node.gpus:
        raise Mistake(f"{study.program} is built for {backend}, so it needs --gpus-per-node.")
    if backend not in GPU_BACKENDS and study.node.gpus:
        raise Mistake(f"{study.program} is built for {backend}, so the GPUs would stand idle.")
    if backend == "Serial" and any(layout.threads > 1 for layout in study.layouts):
        raise Mistake(f"{study.program} is built without threads, so it needs --threads 1.")


def check_launch(study: Study, layout: Layout) -> None:
    try:
        report = trial(study, study.launch(layout), layout.threads)
    except Mistake as mistake:
        if layout.ranks == 1:
            raise
        raise Mistake(f"{mistake}\nThe program did not run on {layout.ranks} ranks. It may need "
                      "another --launcher.") from None
    check_backend(study, report)
    if report["ranks"] != layout.ranks:
        raise Mistake(f"The launcher started {report['ranks']} ranks for {layout.ranks}.")


def dry_run_command(study: Study) -> list[str]:
    settings: Json = {"output": {"report": str(study.folder / "dry_run.json")}}
    if study.deck.walks:
        settings["run.paths"] = 100
    return [str(study.program), str(study.deck.path), "--dry-run", *overrides(settings)]


def check_on_login_node(study: Study) -> list[str]:
    """Refuses a bad deck, where this machine can tell. Returns the warnings for the user."""
    def cap_memory() -> None:
        _, most = resource.getrlimit(resource.RLIMIT_DATA)
        if most == resource.RLIM_INFINITY or most > LOGIN_BYTES:
            resource.setrlimit(resource.RLIMIT_DATA, (LOGIN_BYTES, most))

    try:
        report = trial(study, [], threads=1)
    except Mistake as mistake:
        return [f"The program does not start here, so the first job checks the deck. {mistake}"]
    warnings = []
    try:
        check_backend(study, report)
    except Mistake as mistake:
        if not study.node.gpus:
            raise
        # The scripts are still of use, as the program may be built again before they run.
        warnings.append(f"{mistake} The first job will refuse it.")
    try:
        done = subprocess.run(dry_run_command(study), env=environment(1), capture_output=True,
                              errors="replace", timeout=LOGIN_SECONDS, preexec_fn=cap_memory)
    except subprocess.TimeoutExpired:
        return warnings
    if done.returncode == BAD_INPUT and "memory" not in done.stderr:
        raise Mistake(done.stderr.strip())
    return warnings
