# The deterministic series, whose products are Kokkos Kernels's, against the exact solution.
problem: {type: laplacian2d, m: 32}
equation: {alpha: 0.7, time: 0.01}
initial: {type: impulse}
run: {method: deterministic, verify: true}
