foreach(name IN ITEMS annotations checkpoints command_line conjunctions endings floats input integer_limit
                      scaled_floats search wide_integers)
  utvpi_add_python_test(driver_${name} test_${name})
endforeach()
