utvpi_add_test(compatibility_headers utvpi::engine utvpi::gecode)
utvpi_add_compiler_test(compatibility test_compatibility)
