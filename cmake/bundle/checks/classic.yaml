# The classic walk, forward from an impulse, against the exact solution.
problem: {type: laplacian2d, m: 16}
equation: {alpha: 0.5, time: 0.1}
initial: {type: impulse}
run: {method: classic, paths: 2e5, verify: true}
