# Solute soaks from one side into a matrix with lumps that conduct 10,000 times as well. It has a
# million cells. Share them with mpirun.
parameters: {contrast: 1e4}
problem:
  type: grid
  cells: [100, 100, 100]
  diffusivity: "sin(5*pi*x) * sin(5*pi*y) * sin(5*pi*z) > 0.25 ? contrast : 1"
  boundary:
    xmin: {dirichlet: 1}
equation:
  alpha: 0.6
  time: {from: 0.001, to: 0.2, count: 24, spacing: log}
observe:
  - {name: near quarter, mean: "x < 0.25"}
  - {name: whole, mean: 1}
  - {name: far face, mean: "x > 0.95"}
run:
  method: deterministic
  tolerance: 1e-4
output:
  observables: [composite.csv, composite.png]
  report: composite.json
