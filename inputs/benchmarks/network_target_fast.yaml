# Random look-ups: one entry of a network of as many points as fill a quarter of the memory.
# The run rules are in docs/benchmarks.md.
problem:
  type: network
  memory_share: 0.25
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
  report: network_target_fast.json
benchmark:
  suite: 4
