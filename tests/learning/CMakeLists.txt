# The models are written as FlatZinc, so that the translation is tested with the search.
if(UTVPI_WITH_GECODE)
  utvpi_add_test(learning_tests utvpi_flatzinc)
  target_compile_definitions(learning_tests PRIVATE FZN_UTVPI="$<TARGET_FILE:fzn-utvpi>")
  add_dependencies(learning_tests fzn-utvpi)
endif()
