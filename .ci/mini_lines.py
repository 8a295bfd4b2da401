"""Counts the project's lines that a Ninja build of fracwalk-mini alone has compiled."""

import subprocess
import sys
from collections import Counter
from pathlib import Path

SOURCES = Path(__file__).resolve().parent.parent / "src"


def main() -> None:
    build = Path(sys.argv[1])
    words = subprocess.check_output(["ninja", "-C", build, "-t", "deps"], text=True).split()
    files = {path for word in set(words)
             if (path := (build / word).resolve()).is_file() and SOURCES in path.parents}
    by_layer: Counter[str] = Counter()
    code = 0
    for path in files:
        lines = [line.strip() for line in path.read_text().splitlines()]
        folders = path.relative_to(SOURCES).parts
        by_layer[folders[1] if folders[0] == "fracwalk" else folders[0]] += len(lines)
        code += sum(line != "" and not line.startswith("//") for line in lines)
    print(f"fracwalk-mini has {sum(by_layer.values())} lines in {len(files)} files, "
          f"{code} without comments and blank lines:",
          ", ".join(f"{layer} {count}" for layer, count in by_layer.most_common()))


if __name__ == "__main__":
    main()
