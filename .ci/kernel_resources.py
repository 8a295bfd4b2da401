"""Prints the registers and local memory of the walks' kernels, from the log of a CUDA build.

Fails on a warning about any line, a spill or local array, or more registers than the launch allows.
"""

import re
import sys
from pathlib import Path

MOST_REGISTERS = {"ClassicWalk": 80, "ClockWalk": 64, "LeapWalk": 64, "RenewalWalk": 80}
KOKKOS_STACK = 8  # bytes: a pointer in its sum over the teams, after the paths

KERNEL = re.compile(
    r"Function properties for \S*WalkPaths\S*?\d+([A-Za-z]+Walk)\S*\n"
    r"\s*(\d+) bytes stack frame, (\d+) bytes spill stores, (\d+) bytes spill loads\n"
    r".*Used (\d+) registers")


def main() -> None:
    log = Path(sys.argv[1]).read_text()
    faults = [line for line in log.splitlines() if re.search(r"\bwarning\b(?!-number)", line)]
    kernels = sorted(set(KERNEL.findall(log)))
    for walk, stack, stores, loads, registers in kernels:
        print(f"{walk}: {registers} registers, {stack} bytes of local memory, "
              f"{stores} of spill stores, {loads} of spill loads")
        if int(stack) > KOKKOS_STACK or int(stores) > 0 or int(registers) > MOST_REGISTERS[walk]:
            faults.append(f"{walk} takes too much.")
    if {kernel[0] for kernel in kernels} != set(MOST_REGISTERS):
        faults.append("The log does not show every walk.")
    if faults:
        raise SystemExit("\n".join(faults))


if __name__ == "__main__":
    main()
