utvpi_add_manual_test(solver utvpi::solver)
add_subdirectory(limits)

# The models are written as FlatZinc, so that the translation is tested with the search.
if(UTVPI_WITH_GECODE)
  add_subdirectory(random)
  utvpi_add_test(solver_tests utvpi_random_models)
  # It is the longest test by far, so it runs as two halves.
  add_test(NAME solver_tests_second_half COMMAND solver_tests)
  set_tests_properties(solver_tests PROPERTIES ENVIRONMENT
    "${utvpi_sanitizer_options};GTEST_TOTAL_SHARDS=2;GTEST_SHARD_INDEX=0")
  set_tests_properties(solver_tests_second_half PROPERTIES ENVIRONMENT
    "${utvpi_sanitizer_options};GTEST_TOTAL_SHARDS=2;GTEST_SHARD_INDEX=1")
  utvpi_mark_long_test(solver_tests 30)
  utvpi_mark_long_test(solver_tests_second_half 30)
  add_subdirectory(long)
endif()
