find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

add_executable(quadrat_tests
  pipeline/cases_test.cpp
  pipeline/engines_test.cpp
  pipeline/pipeline_test.cpp
  pipeline/weights_test.cpp
  core/dimacs_test.cpp
  core/ordered_tasks_test.cpp
  counter/approximate_counter_test.cpp
  counter/counting_plan_test.cpp
  counter/exact_engine_test.cpp
  hashing/nested_cells_test.cpp
  hashing/nested_hash_test.cpp
  preprocess/gates_test.cpp
  preprocess/preprocess_test.cpp
  sampler/hashing_sampler_test.cpp
  sampler/uniformity_test.cpp
  scan/point_tester_test.cpp
  solver/solver_test.cpp
  support/brute_force.cpp
  support/formulas.cpp
  support/property.cpp
  support/statistics.cpp)
target_include_directories(quadrat_tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(quadrat_tests PRIVATE quadrat_pipeline GTest::gtest_main rapidcheck)
# The library under test is optimised; doing the same to the tests would only slow the build.
target_compile_options(quadrat_tests PRIVATE -Og)
gtest_discover_tests(quadrat_tests DISCOVERY_MODE PRE_TEST)

add_subdirectory(fuzz)

find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)
file(GLOB python_tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.py)
if(QUADRAT_SANITIZE)
  set(sanitized SANITIZED=1)
endif()
foreach(script ${python_tests})
  add_test(NAME ${script} COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/${script})
  set_tests_properties(${script} PROPERTIES ENVIRONMENT
    "QUADRAT=$<TARGET_FILE:quadrat>;PYTHONPATH=${PROJECT_SOURCE_DIR};${sanitized}")
endforeach()
