# The leap walk under a plan of its own choice, with a source and several times.
problem:
  type: grid
  cells: [24, 24]
  diffusivity: 1 + x * y
  velocity: [2, 0]
  boundary: dirichlet
equation: {alpha: 0.7, time: [0.01, 0.03]}
initial: {type: box, min: [0.25, 0.25], max: [0.75, 0.75]}
source: {type: constant, value: 1}
run: {method: fast, paths: 2e5, verify: true}
