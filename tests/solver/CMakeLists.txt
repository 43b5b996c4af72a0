utvpi_add_manual_test(solver utvpi::solver)
add_subdirectory(limits)

# The models are written as FlatZinc, so that the translation is tested with the search.
if(UTVPI_WITH_GECODE)
  add_subdirectory(random)
  utvpi_add_test(solver_tests utvpi_random_models)
  utvpi_mark_long_test(solver_tests 30)
  add_subdirectory(long)
endif()
