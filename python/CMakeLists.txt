find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 REQUIRED CONFIG)

pybind11_add_module(quadrat_python NO_EXTRAS native.cpp)
target_link_libraries(quadrat_python PRIVATE quadrat_api)
set_target_properties(quadrat_python PROPERTIES
  OUTPUT_NAME _native
  LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/quadrat)

if(SKBUILD)
  install(TARGETS quadrat_python DESTINATION quadrat COMPONENT wheel)
  install(TARGETS quadrat DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT wheel)
else()
  # Completes the package in the build folder, for the tests.
  file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} quadrat/*.py)
  foreach(module ${modules})
    configure_file(${module} ${module} COPYONLY)
  endforeach()
endif()
