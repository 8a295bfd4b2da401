# With its checkpoint, written by release 1.0.0. Neither file may change.
problem: {type: laplacian2d, m: 40}
equation: {alpha: 0.7, time: 0.1}
initial: {type: impulse}
run: {entries: [780, 790], paths: 1e6, verify: true}
output: {report: report.json}
