# What commit 79a6d47 promised beyond 2d9c258, whose tests are in the folder above. Add to these
# tests; do not change them.
add_executable(quadrat_released_questions_tests questions_library_test.cpp)
target_link_libraries(quadrat_released_questions_tests PRIVATE quadrat::quadrat quadrat::googletest)
target_compile_definitions(quadrat_released_questions_tests PRIVATE
  RELEASED_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")
# Optimising would only slow the build.
target_compile_options(quadrat_released_questions_tests PRIVATE -O0)
add_test(NAME released/questions_library_test.cpp COMMAND quadrat_released_questions_tests)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter)
set(path PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/..:${PROJECT_BINARY_DIR}/python)
add_released_script(test_questions.py ${path})
add_released_script(test_input_forms.py ${path})
add_released_script(test_stored_answers.py ${path})
if(TARGET quadrat-mpi)
  add_released_script(test_questions_on_ranks.py ${path} QUADRAT_MPI=$<TARGET_FILE:quadrat-mpi>)
endif()
if(QUADRAT_PYTHON)
  add_released_script(test_questions_module.py ${path})
endif()
