# Short walks from every node of the paper's block, on 448 nodes.
# The run rules are in docs/benchmarks.md.
problem:
  type: block
  s: 0.3
  h: 0.22
equation:
  alpha: 0.5
  time: 40
initial:
  type: constant
  value: 1
run:
  method: fast
  paths: 1e9
  verify: true
  plan:
    batch_paths: 262144
output:
  report: block_small_fast.json
benchmark:
  suite: 4
  reference_paths: 1e6
  reference_checksum: "9c3c0663efb6ffa3"
