#!/usr/bin/python3
"""The look-ups a second of each fast benchmark deck on one thread, beside the machine's limits.

The bare limit is the rate of a look-up's own work with everything in the nearest cache. No walk can
pass it. The other is the rate of loads at random from as many bytes as the deck's tables have: a
walk passes that as far as it keeps its rows in the cache.
"""

import subprocess

from harness import (ROOT, TOO_LARGE, argument_parser, open_program, print_header, print_row,
                     shipped_paths)


def main() -> None:
    with open_program(argument_parser(__doc__).parse_args()) as program:
        probe = program.path.with_name("lookup_limit")
        if not probe.exists():
            raise SystemExit(f"{probe} does not exist. Build the target lookup_limit.")
        print_header("deck", "tables", "look-ups a path", "look-ups a second",
                     "of the bare limit", "of random loads")
        decks = sorted((ROOT / "inputs/benchmarks").glob("*_fast.yaml"))
        decks = [deck for deck in decks if deck.stem not in TOO_LARGE]
        for deck in (deck for deck in decks if "small" in deck.name or not program.quick):
            report = program.report(
                deck, {"run.paths": program.paths(shipped_paths(deck) / 16), "run.verify": False})
            tables, look_ups = report["strategy"]["table_bytes"], report["look_ups"]
            rate = look_ups / report["timers"]["walk"]["max"]
            bare, loads = map(float, subprocess.check_output([probe, str(tables)]).split())
            print_row(f"`{deck.stem}`", f"{tables / 1e6:.3g} MB",
                      f"{look_ups / report['paths']:.3g}", f"{rate:.2g}", f"{rate / bare:.0%}",
                      f"{rate / loads:.0%}")


if __name__ == "__main__":
    main()
