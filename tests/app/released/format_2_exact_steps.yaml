# With its checkpoint of format 2, as released. Neither file may change.
problem: {type: grid, cells: [20, 20]}
equation: {alpha: 0.8, time: [0.003, 0.02]}
initial: {type: impulse}
source: {type: box, min: [0.4, 0.4], max: [0.6, 0.6], in_time: "1 + t"}
run: {entries: [190, 211], paths: 1e5, verify: true}
output: {report: report.json}
