# Random look-ups: one entry of a network of 6,760,000 points, in about 1 GB.
# The run rules are in docs/benchmarks.md.
problem:
  type: network
  m: 2600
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
  paths: 4e7
  verify: true
  plan:
    batch_paths: 16384
output:
  report: network_medium_fast.json
benchmark:
  suite: 4
  reference_paths: 1e5
  reference_checksum: "aec0b479751c99a7"
