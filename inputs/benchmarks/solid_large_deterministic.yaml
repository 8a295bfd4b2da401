# Halos and reductions: multigrid on a cube of 2,097,152 cells, in layers with a contrast of 1,000.
# The run rules are in docs/benchmarks.md. A weak study raises problem.cells.
problem:
  type: grid
  cells: [128, 128, 128]
  diffusivity: 1 + 999 * (sin(4 * pi * x) > 0)
equation:
  alpha: 0.6
  time: 0.02
initial:
  type: formula
  value: sin(pi * x) * sin(pi * y) * sin(pi * z)
run:
  method: deterministic
  verify: true
output:
  report: solid_large_deterministic.json
benchmark:
  suite: 4
  least_unknowns: 2097152
