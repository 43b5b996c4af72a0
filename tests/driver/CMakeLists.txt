foreach(name IN ITEMS annotations checkpoints command_line conjunctions endings floats integer_limit
                      newer_gecode on_restart open_floats output_file scaled_floats search wide_integers)
  utvpi_add_python_test(driver_${name} test_${name})
endforeach()
utvpi_add_python_test(driver_half_reification test_half_reification)
utvpi_add_compiler_test(driver_input test_input)
utvpi_add_compiler_test(driver_interface test_interface)
utvpi_mark_long_test(driver_endings 15)
utvpi_mark_long_test(driver_scaled_floats 10)
