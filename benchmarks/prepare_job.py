"""The job scripts of scaling.py call this on a compute node, to check a study and run its pilot."""

import argparse
from pathlib import Path

from study.in_job import prepare
from study.plan import Layout, Mistake


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the study's")
    parser.add_argument("ranks", type=int, help="the job's")
    parser.add_argument("threads", type=int, help="of each rank")
    arguments = parser.parse_args()
    try:
        prepare(arguments.folder, Layout(arguments.ranks, arguments.threads))
    except (Mistake, OSError) as mistake:
        raise SystemExit(f"scaling.py: {mistake}") from None


if __name__ == "__main__":
    main()
