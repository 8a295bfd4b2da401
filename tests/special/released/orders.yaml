problem: {type: grid, cells: [6]}
equation: {alpha: "x < 0.5 ? 0.6 : 0.9", time: 0.1}
source: {type: constant, value: 1, in_time: "exp(-20*t)"}
observe: [{name: total, mean: 1}]
run: {paths: 2e4, verify: true}
