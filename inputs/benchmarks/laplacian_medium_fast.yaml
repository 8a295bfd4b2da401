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
  method: fast
  paths: 4e6
  verify: true
  plan:
    batch_paths: 16384
    leaps:
      - {steps: 2, room: [1, 1], least_members: 2}
      - {steps: 4, room: [3, 3], least_members: 2}
      - {steps: 8, room: [7, 7], least_members: 2}
output:
  report: laplacian_medium_fast.json
benchmark:
  suite: 4
  reference_paths: 1e4
  reference_checksum: "7c9a0b283a29bee8"
