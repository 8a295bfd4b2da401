# With its checkpoint of format 2, as released. Neither file may change.
problem: {type: laplacian2d, m: 48}
equation: {alpha: 0.7, time: 0.1}
initial: {type: box, min: [-0.25, -0.25], max: [0.25, 0.25]}
run: {entries: [1128], estimator: endpoint, plan_paths: 1e8, paths: 1e5, verify: true}
output: {report: report.json}
