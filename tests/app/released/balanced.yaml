# With its checkpoint, written by release 1.0.0. Neither file may change.
problem: {type: matrix, file: generator.mtx}
equation: {alpha: 1, time: 10}
initial: {type: impulse, index: 1}
run: {paths: 1e6, launch: gpu, verify: true}
output: {report: report.json}
