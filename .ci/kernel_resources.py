"""Prints the registers and local memory of the walks' kernels in the CUDA programs that are named.

Fails on a spill or local array, on more registers than the launch allows, on a score by compare and
swap, and on any product that may be fused with a sum. It needs cuobjdump on the path.
"""

import re
import subprocess
import sys

MOST_REGISTERS = {"ClassicWalk": 80, "ClockWalk": 80, "LeapWalk": 64, "RenewalWalk": 80}
WALKS_OF_MINI = {"ClassicWalk", "LeapWalk"}
KOKKOS_STACK = 8  # bytes: a pointer in its sum over the teams, after the paths

WALK = r"\S*WalkPaths\S*?\d+([A-Za-z]+Walk)"
RESOURCES = re.compile(rf"Function {WALK}\S*\n\s*REG:(\d+) STACK:(\d+)")
CODE = re.compile(rf"\.entry {WALK}(.*?)^}}", re.DOTALL | re.MULTILINE)
# A score has 64 bits. Kokkos's lock on a team's scratch, which no walk asks for, has 32.
COMPARE_AND_SWAP = re.compile(r"\batom\S*\.cas\.b64\b")
# The assembler may fuse a product unless it names its rounding, as --fmad=false makes it do.
FUSIBLE_PRODUCT = re.compile(r"\bmul\.f64\b")


def dump(option: str, program: str) -> str:
    return subprocess.check_output(["cuobjdump", option, program], text=True)


def resource_faults(program: str, walks: set[str]) -> list[str]:
    faults = []
    kernels = sorted(set(RESOURCES.findall(dump("--dump-resource-usage", program))))
    for walk, registers, stack in kernels:
        print(f"{program}, {walk}: {registers} registers, {stack} bytes of local memory")
        if int(stack) > KOKKOS_STACK or int(registers) > MOST_REGISTERS[walk]:
            faults.append(f"{walk} takes too much.")
    if not walks <= {kernel[0] for kernel in kernels}:
        faults.append("The resources of a walk are missing.")
    return faults


def code_faults(program: str, walks: set[str]) -> list[str]:
    ptx = dump("--dump-ptx", program)
    kernels = CODE.findall(ptx)
    faults = [f"{walk} scores by compare and swap." for walk, code in kernels
              if COMPARE_AND_SWAP.search(code)]
    if not walks <= {kernel[0] for kernel in kernels}:
        faults.append("The PTX of a walk is missing.")
    if FUSIBLE_PRODUCT.search(ptx):
        faults.append("A file was compiled without --fmad=false.")
    return faults


def main() -> None:
    faults = []
    for program in sys.argv[1:]:
        walks = WALKS_OF_MINI if program.endswith("-mini") else set(MOST_REGISTERS)
        for fault in resource_faults(program, walks) + code_faults(program, walks):
            faults.append(f"{program}: {fault}")
    if faults:
        raise SystemExit("\n".join(faults))


if __name__ == "__main__":
    main()
