"""Reads a study's reports, and makes its table."""

from __future__ import annotations

import csv
import json
import re
from math import ceil
from pathlib import Path
from statistics import median

from harness import Json, print_header, print_row
from study.plan import Layout, Mistake, Study
from study.trials import GPU_BACKENDS


def read_report(study: Study, layout: Layout, turn: int) -> Json:
    file = study.report_file(layout, turn)
    try:
        report = dict(json.loads(file.read_text()))
    except ValueError:
        raise Mistake(f"{file} is not a whole report. Run its job again.") from None
    if report["ranks"] != layout.ranks:
        raise Mistake(f"{file} is of a run on {report['ranks']} ranks. Check the --launcher.")
    if study.deck.walks and not report["paths"]:
        raise Mistake(f"{file} is of a run that walked no paths.")
    return report


def read_reports(study: Study) -> list[list[Json]]:
    """The turns of each layout."""
    turns = range(study.turns)
    missing = [layout.name for layout in study.layouts for turn in turns
               if not study.report_file(layout, turn).exists()]
    if missing:
        total = len(study.layouts) * study.turns
        raise Mistake(f"{study.folder} holds {total - len(missing)} of the {total} reports. Some "
                      f"are missing for {', '.join(dict.fromkeys(missing))}.")
    return [[read_report(study, layout, turn) for turn in turns] for layout in study.layouts]


def gpus(report: Json) -> int:
    """Those that do the work. Multigrid runs on the host."""
    on_gpus = report["backend"] in GPU_BACKENDS and report["method"] != "deterministic"
    return int(report["ranks"]) if on_gpus else 0


def workers(report: Json) -> int:
    return gpus(report) or int(report["ranks"] * report["threads"])


def figure_of_merit(report: Json) -> float:
    is_walk = report["method"] != "deterministic"
    return float(report["paths_per_second" if is_walk else "unknowns_per_second"])


def broken_rules(study: Study, report: Json, first: Json) -> list[str]:
    """The program judges a run alone. A study can also hold it against its first."""
    benchmark = report.get("benchmark") or {}
    rules = list(benchmark.get("broken_rules", ["The deck is not a benchmark."]))
    is_same_problem = study.deck.walks or study.kind == "strong"
    if is_same_problem and report["unknowns"] != first["unknowns"]:
        rules.append("Its size is not that of the study's first run.")
    if study.kind == "strong" and report["paths"] != first["paths"]:
        rules.append("Its paths are not those of the study's first run.")
    elif report["paths"] == first["paths"] and report["paths_checksum"] != first["paths_checksum"]:
        rules.append("Its checksum is not that of the study's first run.")
    return rules


def measured_row(study: Study, turns: list[Json], first_turns: list[Json]) -> Json:
    """Efficiency is a worker's rate, as a share of the first layout's in the same turn."""
    shares = [figure_of_merit(own) / workers(own) / (figure_of_merit(first) / workers(first))
              for own, first in zip(turns, first_turns)]
    # Turns that break the same rule differ only in its numbers, so it is told once.
    rules = {re.sub(r"[\d.e+-]*\d", "", rule): rule
             for turn in turns for rule in broken_rules(study, turn, first_turns[0])}
    statuses = [turn["verification"]["status"] for turn in turns]
    report = turns[0]
    walks = study.deck.walks
    return {
        "cores": report["ranks"] * report["threads"],
        "ranks": report["ranks"],
        "threads": report["threads"],
        "paths": report["paths"],
        "paths_per_second": median(map(figure_of_merit, turns)) if walks else None,
        "seconds": median(turn["seconds"]["solve"] for turn in turns),
        "checksum": report.get("checksum") or report["paths_checksum"],
        "verification": next((status for status in statuses if status != "passed"), "passed"),
        "efficiency": median(shares),
        "least_efficiency": min(shares),
        "most_efficiency": max(shares),
        "turns": len(turns),
        "nodes": ceil(report["ranks"] / report["machine"]["ranks_on_node"]),
        "gpus": gpus(report),
        "unknowns": report["unknowns"],
        "valid": "false" if rules else "true",
        "unknowns_per_second": None if walks else median(map(figure_of_merit, turns)),
        "broken_rules": " ".join(rules.values()),
    }


def print_table(study: Study, rows: list[Json]) -> None:
    work = "paths" if study.deck.walks else "unknowns"
    print_header("nodes", "GPUs", "ranks", "threads", "unknowns", "seconds", f"{work} a second",
                 "efficiency", "valid")
    for row in rows:
        efficiency = (f"{row['efficiency']:.0%} "
                      f"({row['least_efficiency']:.0%} to {row['most_efficiency']:.0%})")
        print_row(row["nodes"], row["gpus"], row["ranks"], row["threads"], f"{row['unknowns']:,}",
                  f"{row['seconds']:.1f}", f"{row[f'{work}_per_second']:.3g}", efficiency,
                  "yes" if row["valid"] == "true" else "no")
    print()
    for layout, row in zip(study.layouts, rows):
        if row["broken_rules"]:
            print(f"{layout.name} is not valid. {row['broken_rules']}")


def write_csv(file: Path, rows: list[Json]) -> None:
    with file.open("w", newline="") as stream:
        writer = csv.DictWriter(stream, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
