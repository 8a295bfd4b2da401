# Short walks from every node of the paper's block, on 25,088 nodes.
# The run rules are in docs/benchmarks.md.
problem:
  type: block
  s: 1.0
  h: 0.157
equation:
  alpha: 0.5
  time: 40
initial:
  type: constant
  value: 1
run:
  method: fast
  paths: 4e9
  verify: true
  plan:
    batch_paths: 131072
output:
  report: block_medium_fast.json
benchmark:
  suite: 4
  reference_paths: 1e6
  reference_checksum: "bafc9cb9fb2d2288"
