# `cmake --install` and the Debian package. Nothing installed names the prefix, so the tree can be moved.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/utvpi)

# Each library has its own export, so that the engine can be found where Gecode is absent.
function(utvpi_install_library name headers)
  set_target_properties(utvpi_${name} PROPERTIES EXPORT_NAME ${name})
  install(TARGETS utvpi_${name} EXPORT utvpi-${name} INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(EXPORT utvpi-${name} NAMESPACE utvpi:: FILE utvpi_${name}.cmake DESTINATION ${package_dir})
  install(DIRECTORY ${headers}/ TYPE INCLUDE)
endfunction()

utvpi_install_library(engine src/engine/include)
utvpi_install_library(solver src/solver/include)
write_basic_package_version_file(utvpiConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/utvpiConfig.cmake ${PROJECT_BINARY_DIR}/utvpiConfigVersion.cmake DESTINATION ${package_dir})
install(FILES LICENSE TYPE DOC RENAME copyright)
install(DIRECTORY docs examples TYPE DOC)

if(UTVPI_WITH_GECODE)
  utvpi_install_library(gecode propagators/include)
  install(FILES cmake/FindGecode.cmake DESTINATION ${package_dir})

  set_target_properties(fzn-utvpi PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS fzn-utvpi)
  if(UTVPI_WITH_MPI)
    set_target_properties(fzn-utvpi-mpi PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
    install(TARGETS fzn-utvpi-mpi)
    set(CPACK_DEBIAN_PACKAGE_SUGGESTS openmpi-bin)
  endif()
  install(DIRECTORY mznlib/ DESTINATION ${CMAKE_INSTALL_DATADIR}/minizinc/utvpi)
  file(RELATIVE_PATH MSC_EXECUTABLE
       ${CMAKE_INSTALL_FULL_DATADIR}/minizinc/solvers ${CMAKE_INSTALL_FULL_BINDIR}/fzn-utvpi)
  set(MSC_LIBRARY ../utvpi)
  configure_file(cmake/utvpi.msc.in relocatable/utvpi.msc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/relocatable/utvpi.msc DESTINATION ${CMAKE_INSTALL_DATADIR}/minizinc/solvers)

  set(CPACK_DEBIAN_PACKAGE_DEPENDS "minizinc (>= 2.6.4)")
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libgecode-dev, liblapack3 | liblapack.so.3")
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The utvpi project")
  set(CPACK_PACKAGE_DESCRIPTION
      "utvpi treats all constraints of the form x + y <= d and x - y <= d as one graph.
This package holds the solver and the C++ libraries.")
  set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_VERBATIM_VARIABLES ON)
  include(CPack)
endif()
