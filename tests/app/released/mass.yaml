# With its checkpoint, written by release 1.0.0. Neither file may change.
problem: {type: block, s: 0.3, h: 0.22}
equation: {alpha: 0.8, beta: 1.3, time: 2000}
initial: {type: impulse}
run: {paths: 1e6, stride: 3, verify: true}
output: {report: report.json}
