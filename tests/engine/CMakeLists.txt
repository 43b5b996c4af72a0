utvpi_add_test(engine_test utvpi::engine)
add_subdirectory(z3)

add_executable(engine_example ${PROJECT_SOURCE_DIR}/examples/engine/plan.cpp)
utvpi_configure(engine_example)
target_link_libraries(engine_example PRIVATE utvpi::engine)
add_test(NAME engine_example COMMAND engine_example)
set_tests_properties(engine_example PROPERTIES PASS_REGULAR_EXPRESSION
  "between 60 and 75\n  mixing must start by 20\n  the dough cannot[^\n]*\nServe by 100:\n  too tight by 5,")

utvpi_add_manual_test(engine utvpi::engine)
