# What version 0.1.0 promised. Add to these tests; do not change them.
add_executable(quadrat_released_tests library_test.cpp)
target_link_libraries(quadrat_released_tests PRIVATE quadrat::quadrat quadrat::googletest)
target_compile_definitions(quadrat_released_tests PRIVATE
  RELEASED_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")
# Optimising would only slow the build.
target_compile_options(quadrat_released_tests PRIVATE -O0)
add_test(NAME released/library_test.cpp COMMAND quadrat_released_tests)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter)
function(add_released_script script)
  add_test(NAME released/${script}
    COMMAND ${Python_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/${script})
  set_tests_properties(released/${script} PROPERTIES
    ENVIRONMENT "QUADRAT=${program};${ARGN}")
endfunction()

add_released_script(test_command_line.py)
add_released_script(test_stored_files.py)
if(TARGET quadrat-mpi)
  add_released_script(test_mpi.py QUADRAT_MPI=$<TARGET_FILE:quadrat-mpi>)
endif()
if(QUADRAT_PYTHON)
  add_released_script(test_module.py PYTHONPATH=${PROJECT_BINARY_DIR}/python)
endif()
