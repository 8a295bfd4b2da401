problem: {type: grid, cells: [10], boundary: neumann}
equation: {alpha: 0.7, time: [0.5, 2]}
source:
  - {type: formula, value: x, in_time: "t > 0.2 && t < 0.7"}
  - {type: constant, value: 0.2, in_time: "1 + sin(5*t)"}
observe: [{name: total, mean: 1}]
run: {paths: 2e4, verify: true}
