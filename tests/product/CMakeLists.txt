fracwalk_add_program_tests(product benchmarks hosts manual packaging scaling)

# It needs root, Open MPI and network namespaces.
set_tests_properties(product.hosts PROPERTIES SKIP_REGULAR_EXPRESSION "OK \\(skipped" PROCESSORS 3)
