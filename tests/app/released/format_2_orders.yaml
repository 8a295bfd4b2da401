# With its checkpoint of format 2, as released. Neither file may change.
problem: {type: grid, cells: [6]}
equation: {alpha: "0.6 + 0.3 * x", time: 0.01}
initial: {type: constant, value: 1}
run: {paths: 1e5, verify: true}
output: {report: report.json}
