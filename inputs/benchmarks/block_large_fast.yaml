# Short walks from every node of the paper's block, on 753,102 nodes.
# The run rules are in docs/benchmarks.md.
problem:
  type: block
  s: 3.0
  h: 0.1442
equation:
  alpha: 0.5
  time: 40
initial:
  type: constant
  value: 1
run:
  method: fast
  paths: 1.5e9
  verify: true
  plan:
    batch_paths: 4194304
output:
  report: block_large_fast.json
benchmark:
  suite: 4
  reference_paths: 1e6
  reference_checksum: "461e35be0d0fe6b8"
