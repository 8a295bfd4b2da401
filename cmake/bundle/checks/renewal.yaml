# The renewal walk, on two layers of different orders.
problem:
  type: grid
  cells: [16]
  boundary: dirichlet
equation:
  alpha: 0.9 - 0.3 * (x > 0.5)
  time: [0.02, 0.05]
initial: {type: constant, value: 1}
run: {method: fast, paths: 2e5, verify: true}
