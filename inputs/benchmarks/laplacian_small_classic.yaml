# Long walks: the paper's Laplacian on 6,400 points.
# The run rules are in docs/benchmarks.md.
problem:
  type: laplacian2d
  m: 80
equation:
  alpha: 0.5
  time: 0.1
initial:
  type: impulse
run:
  method: classic
  paths: 4e5
  verify: true
  plan:
    batch_paths: 16384
output:
  report: laplacian_small_classic.json
benchmark:
  suite: 4
  reference_paths: 1e3
  reference_checksum: "42cfb4f3bfd8821c"
