"""Checks that the programs that are named give the same checksums, and the benchmarks' own."""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

INPUTS = Path(__file__).resolve().parent.parent / "inputs"

RUNS: list[tuple[str, ...]] = [
    ("laplacian2d.yaml", "run.paths=1e5"),
    ("laplacian2d.yaml", "run.paths=1e5", "equation={alpha: 0.9, beta: 1.4, time: [0.01, 0.1]}"),
    ("laplacian2d.yaml", "run.method=deterministic"),
    ("convection.yaml", "run.paths=1e5", "run.method=fast"),
    ("manufactured.yaml", "run.paths=1e4", "run.method=fast"),
    ("two_layers.yaml", "run.paths=100", "run.method=fast"),
    ("two_layers.yaml",),
    ("convection.yaml", "run.method=deterministic"),
    ("complex_body.yaml", "run.method=classic"),
    ("block_s100.yaml", "equation={alpha: 1, time: 2000}"),
    ("../tests/app/released/clock.yaml",),
]


def report_of(program: str, deck: Path, *settings: str) -> dict[str, Any]:
    words = [word for setting in (*settings, "run.verify=false", "output={report: /dev/stdout}")
             for word in ("--set", setting)]
    return dict(json.loads(subprocess.check_output([program, str(deck), "--quiet", *words])))


def main() -> None:
    programs, faults = sys.argv[1:], 0
    for name, *settings in RUNS:
        sums = [report_of(program, INPUTS / name, *settings)["checksum"] for program in programs]
        print(name, *settings, *sums)
        faults += len(set(sums)) > 1
    for deck in sorted(INPUTS.glob("benchmarks/*_small_*.yaml")):
        if "deterministic" in deck.name:
            continue
        paths = deck.read_text().partition("reference_paths:")[2].split()[0]
        verdicts = [report_of(program, deck, f"run.paths={paths}")["benchmark"]["reference"]
                    for program in programs]
        print(deck.name, *verdicts)
        faults += set(verdicts) != {"matches"}
    if faults:
        raise SystemExit(f"{faults} runs differ.")


if __name__ == "__main__":
    main()
