foreach(name IN ITEMS annotations checkpoints command_line conjunctions endings floats input integer_limit
                      newer_gecode on_restart output_file scaled_floats search wide_integers)
  utvpi_add_python_test(driver_${name} test_${name})
endforeach()
utvpi_add_python_test(driver_weakening test_weakening)
