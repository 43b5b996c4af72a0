# A consumer would have to be built with the same sanitizer.
if(UTVPI_INSTALL AND NOT UTVPI_SANITIZE)
  utvpi_add_python_test(install test_install)
  utvpi_mark_long_test(install 70)
endif()
if(NOT UTVPI_SANITIZE)
  utvpi_add_python_test(install_minizinc test_get_minizinc)
endif()
