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
  method: classic
  paths: 2e8
  verify: true
  plan:
    batch_paths: 2097152
output:
  report: block_large_classic.json
benchmark:
  suite: 4
  reference_paths: 1e6
  reference_checksum: "ecebc6f9c1e40790"
