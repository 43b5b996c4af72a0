foreach(name IN ITEMS annotations command_line endings integer_limit search)
  utvpi_add_python_test(driver_${name} test_${name})
endforeach()
