"""Turns the command line into a study, and refuses what does not go together."""

from __future__ import annotations

import argparse
import os
import re
import shlex
import shutil
from dataclasses import asdict, replace
from math import ceil, inf, prod
from pathlib import Path

from harness import ROOT, argument_parser
from simulation import Cluster
from study.deck import Deck
from study.plan import LOCAL_LAUNCHER, RULE_SECONDS, Layout, Mistake, Node, Study

JOB_OPTIONS = ("template", "account", "partition", "modules", "time_limit")
MOST_UNKNOWNS = 2**31 - 1
QUICK_SECONDS = 0.2


def count(text: str) -> int:
    if not text.strip().isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive whole number")
    return int(text)


def counts(text: str) -> list[int]:
    return sorted({count(word) for word in text.split(",")})


def turns(text: str) -> int:
    if count(text) < 3:
        raise argparse.ArgumentTypeError("a median needs at least 3")
    return count(text)


def positive(text: str) -> float:
    if not 0 < float(text) < inf:
        raise argparse.ArgumentTypeError(f"{text} is not a positive number")
    return float(text)


def not_negative(text: str) -> float:
    return 0.0 if float(text) == 0 else positive(text)


def name(text: str) -> str:
    """An #SBATCH line has no quoting that every release of Slurm reads alike."""
    if not re.fullmatch(r"[\w.,@:+/-]+", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a name")
    return text


def names(text: str) -> list[str]:
    return [name(word) for word in re.split(r"[,\s]+", text.strip())]


def minutes(text: str) -> int:
    clock = re.fullmatch(r"(\d+):([0-5]\d):([0-5]\d)", text)
    total = int(clock[1]) * 60 + int(clock[2]) + (clock[3] != "00") if clock else 0
    if not total and not text.isdecimal():
        raise argparse.ArgumentTypeError("give minutes, or HOURS:MM:SS")
    return total or count(text)


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def program_folders() -> list[Path]:
    """An installed copy has a file that says where the programs are, from its own folder."""
    installed = ROOT / "benchmarks/programs_folder.txt"
    if installed.is_file():
        return [(installed.parent / installed.read_text().strip()).resolve()]
    return [ROOT / "build", ROOT / "build-mini"]


def default_program() -> Path:
    programs = [folder / program for folder in program_folders()
                for program in ("fracwalk", "fracwalk-mini")]
    return next((program for program in programs if program.is_file()), programs[0])


def parse_arguments(description: str | None) -> argparse.Namespace:
    parser = argument_parser(description, default_program())
    add = parser.add_argument
    add("kind", choices=("strong", "weak"))
    add("deck", type=Path, help="a file, or a benchmark's name such as network_large_fast")
    add("--paths", type=positive,
        help="in all (strong), or for each GPU or core (weak); default: a pilot finds them")
    add("--seconds", type=positive,
        help=f"what the pilot sizes the shortest run for; default: {RULE_SECONDS}")
    add("--turns", type=turns, default=5, metavar="N", help="at least 3; default: 5")
    add("--out", type=Path, default=Path("scaling"), help="default: scaling")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--slurm", action="store_true", help="write job scripts, and run nothing")
    mode.add_argument("--collect", action="store_true", help="tabulate the jobs' reports")

    layouts = parser.add_argument_group("layouts")
    size = layouts.add_mutually_exclusive_group()
    size.add_argument("--ranks", type=counts, default=[1], help="such as 1,2,4; default: 1")
    size.add_argument("--nodes", type=counts, help="such as 1,4,16: as many ranks as fill them")
    add = layouts.add_argument
    add("--threads", type=counts,
        help="of a rank; default: 1,2, or its share of a node with --nodes or GPUs")
    add("--gpus-per-node", type=count, metavar="N", help="each rank takes one")
    add("--cores-per-node", type=count, metavar="N")
    add("--max-cores", type=count, metavar="N", help="leave out larger layouts")
    add("--launcher", help=f"default: srun in a job, or else for several ranks {LOCAL_LAUNCHER}")

    add = parser.add_argument_group("jobs").add_argument
    add("--account", type=name)
    add("--partition", type=name)
    add("--modules", type=names, help="to load, such as gcc,openmpi,cuda")
    add("--time-limit", type=minutes, metavar="MINUTES",
        help="of each job, or HOURS:MM:SS; default: by its work")
    add("--template", type=Path, metavar="FILE",
        help="the site's own job script, with {commands} and other places to fill in")

    add = parser.add_argument_group("the simulation").add_argument
    types = {"threads_a_rank": count, "bytes_a_second": positive, "latency_seconds": not_negative}
    for option, default in asdict(Cluster()).items():
        add(flag(option), type=types[option], help=f"default: {default:g}")
    return parser.parse_args()


def cluster_options(arguments: argparse.Namespace) -> dict[str, float]:
    given = {option: getattr(arguments, option) for option in asdict(Cluster())}
    return {option: value for option, value in given.items() if value is not None}


def find_program(program: Path) -> Path:
    folders = os.pathsep.join([".", *map(str, program_folders()), os.environ.get("PATH", "")])
    found = shutil.which(str(program), path=folders)
    if not found:
        raise Mistake(f"{program} is not a program. Run ./quickstart, or pass --program.")
    return Path(found).resolve()


def find_deck(deck: Path) -> Deck:
    shipped = ROOT / "inputs/benchmarks"
    for path in (deck, shipped / deck, shipped / f"{deck}.yaml"):
        if path.is_file():
            return Deck.read(path)
    raise Mistake(f"There is no deck {deck}. The benchmarks are in {shipped}.")


def default_threads(arguments: argparse.Namespace, node: Node, deck: Deck) -> list[int]:
    if not deck.walks:
        return [1]  # Multigrid shares its work between ranks.
    if node.gpus:
        return [max(1, node.cores // node.gpus)]
    # Every rank holds all the tables, so one for each node needs the least memory.
    return [node.cores] if arguments.nodes else [1, 2]


def choose_layouts(arguments: argparse.Namespace, node: Node, deck: Deck) -> list[Layout]:
    if arguments.nodes and not (node.cores or node.gpus):
        raise Mistake("--nodes needs --gpus-per-node or --cores-per-node.")
    layouts = []
    for threads in arguments.threads or default_threads(arguments, node, deck):
        if 0 < node.cores < threads:
            raise Mistake(f"A rank's {threads} threads do not fit a node of {node.cores} cores.")
        filling = [nodes * node.most_ranks(threads) for nodes in arguments.nodes or []]
        layouts += [Layout(ranks, threads) for ranks in filling or arguments.ranks]
    layouts = [layout for layout in layouts if layout.cores <= (arguments.max_cores or inf)]
    if not layouts:
        raise Mistake(f"--max-cores {arguments.max_cores} leaves no layout.")
    for layout in layouts:
        ranks = node.ranks_on_each(layout) or 0
        if 0 < node.cores < ranks * layout.threads:
            raise Mistake(f"{ranks} ranks of {layout.threads} threads, one for each GPU, do not "
                          f"fit a node of {node.cores} cores.")
    return sorted(layouts, key=lambda layout: (layout.cores, layout.ranks))


def refuse_unused_options(arguments: argparse.Namespace, deck: Deck) -> None:
    def refuse(options: tuple[str, ...], reason: str) -> None:
        for option in options:
            if getattr(arguments, option) is not None:
                raise Mistake(f"{flag(option)} {reason}.")

    if not (arguments.slurm or arguments.collect):
        refuse(JOB_OPTIONS, "is for job scripts, so it needs --slurm")
    if not deck.walks:
        refuse(("paths", "seconds"), "is for a walk, and this deck's method is deterministic")
    if arguments.paths or arguments.quick:
        refuse(("seconds",), "does not go with --paths or --quick, which also size the runs")
    if arguments.gpus_per_node or not deck.walks:
        refuse(tuple(asdict(Cluster())), "is for the simulation, which is of walks on CPUs")


def check_size(study: Study) -> None:
    if study.deck.is_sized_by_memory:
        raise Mistake("This deck is sized by a rank's memory, so each layout would solve another "
                      "problem. Take a fixed size, such as network_large_fast.")
    if study.given_paths is not None and study.paths_on(study.layouts[0], study.given_paths) < 2:
        raise Mistake("--paths leaves a run fewer than 2 paths.")
    if study.deck.walks or study.kind == "strong":
        return
    if not study.deck.cells:
        raise Mistake("A weak study of deterministic needs a grid with `cells: [N, N, N]`.")
    for layout in study.layouts:
        if prod(study.cells_on(layout)) > MOST_UNKNOWNS:
            raise Mistake(f"{layout.ranks} ranks would have {study.cells_on(layout)} cells, and "
                          f"the most is {MOST_UNKNOWNS:,}. Start the study at more ranks.")


def check_launcher(study: Study) -> None:
    if study.launcher is None:
        spans_nodes = any((study.node.count_for(layout) or 1) > 1 for layout in study.layouts)
        if spans_nodes and not study.in_jobs:
            raise Mistake("A layout has several nodes, which needs --slurm or a --launcher.")
        return
    try:
        words = shlex.split(study.launcher)
    except ValueError as error:
        raise Mistake(f"--launcher is not a command: {error}.") from None
    if not words:
        raise Mistake("--launcher is empty.")
    launched = {layout.ranks for layout in study.layouts if study.launch(layout)}
    if not launched:
        raise Mistake("--launcher starts several ranks, and --ranks has only 1.")
    knows_the_job = study.in_jobs and Path(words[0]).name == "srun"
    if len(launched) > 1 and not knows_the_job and "{ranks" not in study.launcher:
        raise Mistake("--launcher needs {ranks}, where the count of ranks goes.")


def plan_study(arguments: argparse.Namespace) -> Study:
    deck = find_deck(arguments.deck)
    refuse_unused_options(arguments, deck)
    if arguments.quick:
        deck = replace(deck, cells=[ceil(cells / 4) for cells in deck.cells])
    node = Node(arguments.cores_per_node or 0, arguments.gpus_per_node or 0)
    paths = arguments.paths
    study = Study(
        kind=arguments.kind,
        # Reports may be collected on another machine, which has no program.
        program=arguments.program if arguments.collect else find_program(arguments.program),
        deck=deck,
        folder=arguments.out.resolve(),
        layouts=choose_layouts(arguments, node, deck),
        node=node,
        turns=arguments.turns,
        seconds=QUICK_SECONDS if arguments.quick else arguments.seconds or RULE_SECONDS,
        given_paths=paths / 100 if paths and arguments.quick else paths,
        launcher=arguments.launcher,
        in_jobs=arguments.slurm or arguments.collect)
    check_size(study)
    if not arguments.collect:
        check_launcher(study)
    return study
