# Long walks: one entry on an unstructured mesh of 188,251 nodes.
# The run rules are in docs/benchmarks.md.
problem:
  type: hexagon
  h: 0.004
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
  paths: 1e6
  verify: true
  plan:
    batch_paths: 2048
    leaps: [{steps: 2}, {steps: 4}]
    renumbers: true
    sorts_paths: true
output:
  report: mesh_large_fast.json
benchmark:
  suite: 4
  reference_paths: 1e3
  reference_checksum: "a32340042a64e66b"
