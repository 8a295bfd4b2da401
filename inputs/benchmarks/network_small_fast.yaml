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
  method: fast
  entries: [1]
  paths: 1e7
  verify: true
  plan:
    batch_paths: 16384
output:
  report: network_small_fast.json
benchmark:
  suite: 4
  reference_paths: 1e5
  reference_checksum: "e6252434eb0416a3"
