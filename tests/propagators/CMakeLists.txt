utvpi_add_test(propagator_tests utvpi::gecode)
target_compile_options(propagator_tests PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-free-nonheap-object>)  # false, on spaces on the stack
utvpi_add_manual_test(gecode utvpi::gecode)
