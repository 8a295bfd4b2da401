# The clock walk, which is chosen since one cell's rate is far above the others'.
problem:
  type: grid
  cells: [8]
  capacity: "x > 0.5 && x < 0.6 ? 1e-6 : 1"
  boundary: dirichlet
equation: {alpha: 0.7, time: 0.05}
initial: {type: constant, value: 1}
run: {method: fast, paths: 1e6, verify: true}
