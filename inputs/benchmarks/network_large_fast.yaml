# Random look-ups: one entry of a network of 100,000,000 points, in about 16 GB.
# The run rules are in docs/benchmarks.md.
problem:
  type: network
  m: 10000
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
  paths: 1e8
  verify: true
  plan:
    batch_paths: 16384
output:
  report: network_large_fast.json
benchmark:
  suite: 4
  reference_paths: 1e5
  reference_checksum: "9c597d453c0f2753"
  reference_value: 0.254682981
