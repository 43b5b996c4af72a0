# Gecode 6.2.0 has no CMake package, so look for its files. Set Gecode_ROOT to choose an installation.
include(FindPackageHandleStandardArgs)

find_path(Gecode_INCLUDE_DIR gecode/kernel.hh)
set(_gecode_parts flatzinc driver minimodel set float int search kernel support)
set(_gecode_required Gecode_INCLUDE_DIR)
foreach(part IN LISTS _gecode_parts)
  find_library(Gecode_${part}_LIBRARY gecode${part})
  list(APPEND _gecode_required Gecode_${part}_LIBRARY)
endforeach()
find_package_handle_standard_args(Gecode REQUIRED_VARS ${_gecode_required})

if(Gecode_FOUND AND NOT TARGET Gecode::gecodesupport)
  # Each part links those after it.
  list(REVERSE _gecode_parts)
  set(_gecode_below "")
  foreach(part IN LISTS _gecode_parts)
    add_library(Gecode::gecode${part} UNKNOWN IMPORTED GLOBAL)
    set_target_properties(Gecode::gecode${part} PROPERTIES
      IMPORTED_LOCATION ${Gecode_${part}_LIBRARY}
      INTERFACE_INCLUDE_DIRECTORIES ${Gecode_INCLUDE_DIR}
      INTERFACE_LINK_LIBRARIES "${_gecode_below}")
    set(_gecode_below Gecode::gecode${part})
  endforeach()
endif()
