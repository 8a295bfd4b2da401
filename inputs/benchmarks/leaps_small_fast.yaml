# Leaps: one entry of the Laplacian on 65,536 points.
# The run rules are in docs/benchmarks.md.
problem:
  type: laplacian2d
  m: 256
equation:
  alpha: 0.7
  time: 0.03
initial:
  type: box
  min: [-0.25, -0.25]
  max: [0.25, 0.25]
run:
  method: fast
  entries: [32640]  # beside the centre
  paths: 2e7
  verify: true
  plan:
    batch_paths: 32768
    leaps:
      - {steps: 2, room: [1, 1], least_members: 4000}
      - {steps: 4, room: [3, 3], least_members: 4000}
      - {steps: 8, room: [5, 5], least_members: 4000}
      - {steps: 16, room: [7, 7], least_members: 4000}
      - {steps: 32, room: [10, 10], least_members: 4000}
      - {steps: 64, room: [15, 15], least_members: 4000}
      - {steps: 128, room: [21, 21], least_members: 4000}
      - {steps: 256, room: [29, 29], least_members: 4000}
      - {steps: 512, room: [41, 41], least_members: 4000}
output:
  report: leaps_small_fast.json
benchmark:
  suite: 4
  reference_paths: 1e5
  reference_checksum: "da661111f1cbe56f"
