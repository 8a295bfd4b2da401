# Random look-ups: one entry of a network of 65,536 points.
# The run rules are in docs/benchmarks.md.
problem:
  type: network
  m: 256
equation:
  alpha: 0.7
  time: 100
initial:
  type: box
  min: [-1, -1]
  max: [0, 0]
run:
  method: classic
  entries: [1]
  paths: 5e6
  verify: true
  plan:
    batch_paths: 2048
output:
  report: network_small_classic.json
benchmark:
  suite: 4
  reference_paths: 1e4
  reference_checksum: "c9f2e569e12fb224"
