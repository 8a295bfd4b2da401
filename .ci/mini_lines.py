"""Counts the project's lines that a Ninja build of fracwalk-mini alone has compiled."""

import subprocess
import sys
from pathlib import Path

SOURCES = Path(__file__).resolve().parent.parent / "src"
MOST_LINES = 5000
MOST_OWN_LINES = 600


def main() -> None:
    build = Path(sys.argv[1])
    words = subprocess.check_output(["ninja", "-C", build, "-t", "deps"], text=True).split()
    files = {path for word in set(words) if (path := (build / word).resolve()).is_file()
             and (SOURCES in path.parents or path.match("fracwalk/core/config.hpp"))}
    lines = {path: len(path.read_text().splitlines()) for path in files}
    own = sum(count for path, count in lines.items() if SOURCES / "mini" in path.parents)
    print(f"fracwalk-mini has {sum(lines.values())} lines in {len(files)} files, {own} its own.")
    if not 0 < own <= MOST_OWN_LINES or sum(lines.values()) > MOST_LINES:
        raise SystemExit(f"It may have {MOST_LINES}, and {MOST_OWN_LINES} of its own.")


if __name__ == "__main__":
    main()
