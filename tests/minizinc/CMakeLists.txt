foreach(name IN ITEMS bindings explanations library optional scheduling)
  utvpi_add_compiler_test(minizinc_${name} test_${name})
endforeach()
