utvpi_add_test(cluster_tests utvpi_cluster utvpi_random_models)
if(UTVPI_WITH_MPI)
  utvpi_add_python_test(cluster_processes test_processes)
  # Its processes must answer one another in a moment.
  set_tests_properties(cluster_processes PROPERTIES RUN_SERIAL ON)
endif()
