utvpi_add_test(solver_limits_test utvpi::solver)
