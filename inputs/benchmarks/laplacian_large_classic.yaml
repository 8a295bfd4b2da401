# Long walks: the paper's Laplacian on 1,048,576 points.
# The run rules are in docs/benchmarks.md.
problem:
  type: laplacian2d
  m: 1024
equation:
  alpha: 0.5
  time: 0.1
initial:
  type: impulse
run:
  method: classic
  paths: 1e4
  verify: true
  plan:
    batch_paths: 4096
output:
  report: laplacian_large_classic.json
benchmark:
  suite: 4
  reference_paths: 50
  reference_checksum: "f91eed5023f440c3"
