find_package(Python 3.11 REQUIRED COMPONENTS Interpreter OPTIONAL_COMPONENTS Development.Module)
if(NOT Python_Development.Module_FOUND)
  message(FATAL_ERROR "The headers of ${Python_EXECUTABLE} (Python.h) are missing. They are in the "
    "package python3-dev or python3-devel, and come with a Python from conda, pyenv or uv.")
endif()
find_package(pybind11 2.10 REQUIRED CONFIG)

pybind11_add_module(quadrat_python NO_EXTRAS native.cpp)
target_link_libraries(quadrat_python PRIVATE quadrat_api)
set_target_properties(quadrat_python PROPERTIES
  OUTPUT_NAME _native
  LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/quadrat)

if(SKBUILD)
  install(TARGETS quadrat_python DESTINATION quadrat COMPONENT wheel)
  # As data, not as a script: the path from there to GMP is the same in the wheel and once installed.
  # `pip install --target` would drop a folder named lib.
  set(prefix ${SKBUILD_DATA_DIR})
  install(TARGETS quadrat DESTINATION ${prefix}/bin COMPONENT wheel)
  install_fetched_gmp(${prefix}/libexec/quadrat wheel ${prefix}/bin quadrat)
  install_fetched_gmp(quadrat wheel quadrat quadrat_python)

  set(licences ${SKBUILD_METADATA_DIR}/licenses)
  install_fetched_licences(${licences} wheel)
  file(GLOB binding_licence ${pybind11_DIR}/../../../../pybind11-*.dist-info/licenses/LICENSE)
  install(FILES ${binding_licence} DESTINATION ${licences}/pybind11 COMPONENT wheel)
else()
  # Completes the package in the build folder, for the tests.
  file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} quadrat/*.py)
  foreach(module ${modules})
    configure_file(${module} ${module} COPYONLY)
  endforeach()
endif()
