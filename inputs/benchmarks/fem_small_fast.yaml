# Short walks from every node of the paper's block, from its stiffness and mass matrices.
# The run rules are in docs/benchmarks.md.
problem:
  type: matrix
  file: data/block_stiffness.mtx  # output.matrix of a block with s: 0.3 and h: 0.12
  mass: data/block_mass.mtx
equation:
  alpha: 0.5
  time: 40
initial:
  type: constant
  value: 1
run:
  method: fast
  paths: 2e8
  verify: true
  plan:
    batch_paths: 131072
output:
  report: fem_small_fast.json
benchmark:
  suite: 4
  reference_paths: 1e6
  reference_checksum: "9972e968b230dd7a"
