# Leaps: one entry of the Laplacian on 65,536 points.
# The run rules are in docs/benchmarks.md.
problem:
  type: laplacian2d
  m: 256
equation:
  alpha: 0.7
  time: 0.03
initial:
  type: box
  min: [-0.25, -0.25]
  max: [0.25, 0.25]
run:
  method: fast
  estimator: endpoint
  plan_paths: 3e5
  points: [[0, 0]]
  paths: 2e7
  verify: true
output:
  report: leaps_small_fast.json
benchmark:
  suite: 2
  reference_paths: 1e5
  reference_checksum: "83d0dccde19e9f63"
