"""Writes a study's job scripts, and the script that submits them."""

from __future__ import annotations

import shlex
import sys
from dataclasses import dataclass
from math import ceil
from pathlib import Path

from harness import ROOT, Json
from study.in_job import PATHS_FILE
from study.plan import MARGIN, PLACE, Layout, Mistake, Study, fill

# The time of a run that is not its walk: the launch, the set-up, the tables and the check.
SET_UP_SECONDS = 300
DETERMINISTIC_SECONDS = 900
FIRST_JOB_MINUTES = 30
# Most sites allow a job this long. A longer one is split into its turns.
USUAL_MOST_MINUTES = 12 * 60

TEMPLATE = "#!/bin/sh\n{directives}\n{commands}\n"
# Only a login shell is sure to have the command `module`.
TEMPLATE_WITH_MODULES = "#!/bin/bash -l\n{directives}\n{modules}\n{commands}\n"

SUBMIT = """\
#!/bin/sh
# Submits the study. Its arguments go to sbatch. If the first job fails, the others are cancelled.
set -e
cd "$(dirname "$0")"
first=$(sbatch --parsable "$@" pilot.sbatch)
echo "Submitted batch job $first"
for job in {jobs}; do
  sbatch --dependency="afterok:${first%%;*}" --kill-on-invalid-dep=yes "$@" "$job.sbatch"
done
"""


@dataclass(frozen=True)
class Site:
    template: Path | None
    account: str | None
    partition: str | None
    modules: list[str] | None
    time_limit: int | None  # in minutes

    def read_template(self) -> str:
        if self.template is None:
            return TEMPLATE_WITH_MODULES if self.modules else TEMPLATE
        text = self.template.read_text()
        if not text.startswith("#!"):
            raise Mistake(f"{self.template} must start with a line such as #!/bin/bash.")
        places = set(PLACE.findall(text))
        if "commands" not in places:
            raise Mistake(f"{self.template} needs {{commands}}, where the runs go.")
        if "directives" in places:
            places |= {"account", "partition", "time_limit"}
        for option in ("account", "partition", "modules", "time_limit"):
            if getattr(self, option) and option not in places:
                raise Mistake(f"{self.template} has no {{{option}}}, so "
                              f"--{option.replace('_', '-')} would be lost.")
        return text


@dataclass(frozen=True)
class Job:
    name: str
    layout: Layout
    turns: range  # empty in the first job
    minutes: int

    @property
    def time_limit(self) -> str:
        return f"{self.minutes // 60}:{self.minutes % 60:02}:00"


def walk_seconds(study: Study, layout: Layout) -> float:
    """What the pilot aims at. In a strong study only the largest layout is as short as the rule."""
    share = study.most_workers / study.workers(layout) if study.kind == "strong" else 1
    return study.seconds * MARGIN * share


def run_seconds(study: Study, layout: Layout) -> float:
    """A generous time for one run."""
    def cores_on_a_node(own: Layout) -> int:
        return (study.node.ranks_on_each(own) or own.ranks) * own.threads

    if not study.deck.walks:
        return DETERMINISTIC_SECONDS
    # Cores slow down where more of them share a node's memory than in the pilot.
    is_fuller = cores_on_a_node(layout) > cores_on_a_node(study.layouts[0])
    slack = 3 if is_fuller and not study.counts_gpus else 1.5
    return SET_UP_SECONDS + slack * walk_seconds(study, layout)


def jobs_of(study: Study, site: Site, layout: Layout) -> list[Job]:
    one_run = run_seconds(study, layout) / 60
    minutes = ceil(study.turns * one_run)
    is_sized_by_pilot = study.deck.walks and study.given_paths is None
    if site.time_limit:
        least = walk_seconds(study, layout) / 60 if is_sized_by_pilot else 0
        if least > site.time_limit:
            raise Mistake(f"A run of {layout.name} takes {least:.1f} minutes, which is over "
                          "--time-limit. Raise that, or narrow the range of a strong study.")
        fits = 1.5 * study.turns * least <= site.time_limit
    else:
        fits = minutes <= USUAL_MOST_MINUTES
    if fits:
        return [Job(layout.name, layout, range(study.turns), site.time_limit or minutes)]
    return [Job(f"{layout.name}_turn{turn + 1}", layout, range(turn, turn + 1),
                site.time_limit or ceil(one_run)) for turn in range(study.turns)]


def plan_jobs(study: Study, site: Site) -> list[Job]:
    """The first has two ranks if any has, since one would not show a wrong launcher."""
    smallest = study.layouts[0]
    ranks = max(smallest.ranks, min(2, max(layout.ranks for layout in study.layouts)))
    first = Job("pilot", Layout(ranks, smallest.threads), range(0),
                site.time_limit or FIRST_JOB_MINUTES)
    return [first, *(job for layout in study.layouts for job in jobs_of(study, site, layout))]


def allowed_seconds(study: Study, jobs: list[Job]) -> list[float]:
    by_layout = {job.layout: 60 * job.minutes / len(job.turns) for job in jobs if job.turns}
    return [by_layout[layout] for layout in study.layouts]


def directives(places: Json) -> str:
    """No path appears here, as these lines have no quoting."""
    options = {
        "job-name": places["name"],
        "output": "%x-%j.out",
        "account": places["account"],
        "partition": places["partition"],
        "time": places["time_limit"],
        "nodes": places["nodes"],
        "ntasks": places["ranks"],
        "ntasks-per-node": places["ranks_per_node"],
        "cpus-per-task": places["threads"],
        "gpus-per-node": places["gpus_per_node"],
        "hint": "nomultithread",
        "mem": "0",
    }
    lines = [f"#SBATCH --{option}={value}" for option, value in options.items() if value]
    return "\n".join([*lines, "#SBATCH --exclusive"])


def commands(study: Study, job: Job) -> str:
    layout = job.layout
    lines = [f"export OMP_NUM_THREADS={layout.threads}"]
    # Under a launcher that does not bind ranks, each would pin its threads to the same cores.
    if Path(study.launch(layout)[0]).name == "srun":
        lines.append("export OMP_PROC_BIND=spread OMP_PLACES=cores")
    prepare = shlex.join([sys.executable, "-B", str(ROOT / "benchmarks/prepare_job.py"),
                          str(study.folder), str(layout.ranks), str(layout.threads)])
    if not job.turns:
        return "\n".join([*lines, f"{prepare} || exit"])

    if study.deck.walks and study.given_paths is None:
        file = shlex.quote(str(study.folder / PATHS_FILE))
        lines += ["# A job that starts before the pilot has ended runs the pilot itself.",
                  f"[ -f {file} ] || {prepare} || exit",
                  f"paths=$(cat {file}) || exit"]
        if study.kind == "weak":
            lines.append(f"paths=$((paths * {study.workers(layout)}))")
        work, last_words = {}, ' --set run.paths="$paths"'
    else:
        work, last_words = study.work(layout, study.given_paths), ""
    lines += [f"{shlex.join(study.command(layout, turn, work))}{last_words} || exit"
              for turn in job.turns]
    return "\n".join(lines)


def scripts(study: Study, site: Site, jobs: list[Job]) -> dict[str, str]:
    """The text of each file, by its name."""
    template = site.read_template()
    texts = {}
    for job in jobs:
        places = {
            "name": f"fracwalk_{job.name}",
            **study.places(job.layout),
            "gpus_per_node": study.node.ranks_on_each(job.layout) if study.node.gpus else 0,
            "time_limit": job.time_limit,
            "account": site.account,
            "partition": site.partition,
            "modules": f"module load {shlex.join(site.modules)} || exit" if site.modules else "",
            "commands": commands(study, job),
        }
        places["directives"] = directives(places)
        texts[f"{job.name}.sbatch"] = fill(template, places, str(site.template))
    names = " \\\n    ".join(job.name for job in jobs[1:])
    return {**texts, "submit.sh": fill(SUBMIT, {"jobs": names}, "submit.sh")}
