"""What a study runs: its layouts, the work of each, and the command that starts it."""

from __future__ import annotations

import json
import re
import shlex
from dataclasses import asdict, dataclass
from math import ceil
from pathlib import Path

from harness import Json, overrides
from study.deck import Deck

RULE_SECONDS = 60
RULE_BATCHES = 5
# A pilot's rate is not exact, and a run that ends a second early is not valid.
MARGIN = 1.25
LOCAL_LAUNCHER = "mpirun --bind-to none -n {ranks}"
# A shell's ${name} is not a place.
PLACE = re.compile(r"(?<!\$)\{([a-z_]+)\}")


class Mistake(Exception):
    """Something that the user can mend. Its text says how."""


def fill(text: str, values: Json, source: str) -> str:
    """Fills in each {place}. One whose value is None needs an option that was not given."""
    def value(match: re.Match[str]) -> str:
        if match[1] not in values:
            raise Mistake(f"{source} has {match[0]}, which is none of: {', '.join(values)}.")
        if values[match[1]] is None:
            needed = match[1] if match[1] in ("account", "partition") else "cores-per-node"
            raise Mistake(f"{source} has {match[0]}, which needs --{needed}.")
        return str(values[match[1]])

    return PLACE.sub(value, text)


@dataclass(frozen=True, order=True)
class Layout:
    ranks: int
    threads: int

    @property
    def cores(self) -> int:
        return self.ranks * self.threads

    @property
    def name(self) -> str:
        return f"ranks{self.ranks}_threads{self.threads}"


@dataclass(frozen=True)
class Node:
    """A site's kind of node. A count is 0 where it was not given."""

    cores: int
    gpus: int

    def most_ranks(self, threads: int) -> int:
        """Each rank has its own GPU, or else its own cores."""
        return self.gpus or self.cores // threads

    def count_for(self, layout: Layout) -> int | None:
        most = self.most_ranks(layout.threads)
        return ceil(layout.ranks / most) if most else None

    def ranks_on_each(self, layout: Layout) -> int | None:
        nodes = self.count_for(layout)
        return ceil(layout.ranks / nodes) if nodes else None


@dataclass(frozen=True)
class Study:
    kind: str
    program: Path
    deck: Deck
    folder: Path
    layouts: list[Layout]  # the smallest first
    node: Node
    turns: int
    seconds: float  # the least that a run should take
    given_paths: float | None  # in all (strong), or for each worker (weak)
    launcher: str | None
    in_jobs: bool

    @property
    def counts_gpus(self) -> bool:
        """Multigrid runs on the host, even in a build for GPUs."""
        return self.node.gpus > 0 and self.deck.walks

    def workers(self, layout: Layout) -> int:
        """The GPUs or the cores, whichever do the work."""
        return layout.ranks if self.counts_gpus else layout.cores

    @property
    def most_workers(self) -> int:
        return max(self.workers(layout) for layout in self.layouts)

    def paths_on(self, layout: Layout, paths: float) -> int:
        return int(paths * (self.workers(layout) if self.kind == "weak" else 1))

    def cells_on(self, layout: Layout) -> list[int]:
        """All axes grow alike, so that the cells keep their shape."""
        growth = layout.ranks / self.layouts[0].ranks if self.kind == "weak" else 1
        return [round(count * growth ** (1 / len(self.deck.cells))) for count in self.deck.cells]

    def work(self, layout: Layout, paths: float | None) -> Json:
        """The settings that size a run. It has no paths for `deterministic`."""
        if paths is not None:
            return {"run.paths": self.paths_on(layout, paths)}
        return {"problem.cells": self.cells_on(layout)} if self.deck.cells else {}

    def report_file(self, layout: Layout, turn: int) -> Path:
        return self.folder / f"{layout.name}_turn{turn + 1}.json"

    def places(self, layout: Layout) -> Json:
        return {"ranks": layout.ranks, "threads": layout.threads,
                "nodes": self.node.count_for(layout),
                "ranks_per_node": self.node.ranks_on_each(layout)}

    def launch(self, layout: Layout, allocation: Layout | None = None) -> list[str]:
        """The words before the program's. An `allocation` is the job's, where that is another."""
        if not self.in_jobs and layout.ranks == 1:
            return []
        launcher = self.launcher or ("srun" if self.in_jobs else LOCAL_LAUNCHER)
        words = shlex.split(fill(launcher, self.places(layout), "--launcher"))
        if not self.in_jobs or Path(words[0]).name != "srun":
            return words
        # Some releases of srun do not inherit this count from the job.
        options = [f"--cpus-per-task={layout.threads}"]
        if allocation and allocation.ranks != layout.ranks:
            options.append(f"--ntasks={layout.ranks}")
            nodes = self.node.count_for(layout)
            if nodes:
                options += [f"--nodes={nodes}",
                            f"--ntasks-per-node={self.node.ranks_on_each(layout)}"]
        return [words[0], *options, *words[1:]]

    def command(self, layout: Layout, turn: int, work: Json) -> list[str]:
        settings = {**work, "output": {"report": str(self.report_file(layout, turn))}}
        return [*self.launch(layout), str(self.program), str(self.deck.path), *overrides(settings)]

    def save(self, file: Path, allowed_seconds: list[float]) -> None:
        """For the pilot in a job, with the time that each layout's job has for a run."""
        saved = {**asdict(self), "allowed_seconds": allowed_seconds}
        file.write_text(json.dumps(saved, indent=2, default=str) + "\n")

    @staticmethod
    def load(file: Path) -> tuple[Study, list[float]]:
        saved = json.loads(file.read_text())
        allowed_seconds = saved.pop("allowed_seconds")
        saved["deck"]["path"] = Path(saved["deck"]["path"])
        saved.update(program=Path(saved["program"]), folder=Path(saved["folder"]),
                     deck=Deck(**saved["deck"]),
                     layouts=[Layout(**layout) for layout in saved["layouts"]],
                     node=Node(**saved["node"]))
        return Study(**saved), allowed_seconds
