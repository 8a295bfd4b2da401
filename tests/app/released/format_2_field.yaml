# With its checkpoint of format 2, as released. Neither file may change.
problem: {type: laplacian2d, m: 8}
equation: {alpha: 0.5, time: 0.1}
initial: {type: impulse}
run: {paths: 1e5, verify: true}
output: {report: report.json}
