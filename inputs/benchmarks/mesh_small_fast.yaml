# Long walks: one entry on an unstructured mesh of 7,651 nodes.
# The run rules are in docs/benchmarks.md.
problem:
  type: hexagon
  h: 0.02
equation:
  alpha: 0.7
  time: 0.03
initial:
  type: box
  min: [-0.25, -0.25]
  max: [0.25, 0.25]
run:
  method: fast
  points: [[0, 0]]
  paths: 2e6
  verify: true
  plan:
    batch_paths: 2048
    leaps: [{steps: 2}, {steps: 4}]
output:
  report: mesh_small_fast.json
benchmark:
  suite: 4
  reference_paths: 1e4
  reference_checksum: "764d1c84fadde178"
