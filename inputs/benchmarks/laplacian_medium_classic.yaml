# Long walks: the paper's Laplacian on 65,536 points.
# The run rules are in docs/benchmarks.md.
problem:
  type: laplacian2d
  m: 256
equation:
  alpha: 0.5
  time: 0.1
initial:
  type: impulse
run:
  method: classic
  paths: 1e5
  verify: true
  plan:
    batch_paths: 8192
output:
  report: laplacian_medium_classic.json
benchmark:
  suite: 4
  reference_paths: 200
  reference_checksum: "7a5cf5d629ce30ea"
