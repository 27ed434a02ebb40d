include(GoogleTest)

add_library(quadrat_test_support STATIC
  support/brute_force.cpp support/circuit_reader.cpp support/envelope_problems.cpp
  support/exact_problems.cpp support/formulas.cpp support/networks.cpp support/property.cpp
  support/statistics.cpp)
target_include_directories(quadrat_test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(quadrat_test_support PUBLIC
  quadrat_formats quadrat_queries quadrat::googletest quadrat::rapidcheck quadrat::zlib)
# The library under test is optimised; doing the same to the tests would only slow the build.
target_compile_options(quadrat_test_support PUBLIC -Og)
# At that level GCC 12 finds fault with std::stop_source's own constructor.
target_compile_options(quadrat_test_support PUBLIC $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)

add_executable(quadrat_tests
  circuit/chances_test.cpp
  api/complex_test.cpp
  core/weighted_choice_test.cpp
  counter/diagram/diagram_test.cpp
  counter/envelope/cube_union_test.cpp
  counter/envelope/envelope_counter_test.cpp
  counter/envelope/envelope_engine_test.cpp
  counter/envelope/envelope_test.cpp
  counter/envelope/rejection_sampler_test.cpp
  counter/frontier/frontier_dp_test.cpp
  counter/hashing/approximate_counter_test.cpp
  counter/hashing/weight_encoding_test.cpp
  counter/search/component_searches_test.cpp
  counter/tables/contraction_test.cpp
  formats/dimacs_test.cpp
  hashing/counting_plan_test.cpp
  hashing/nested_cells_test.cpp
  hashing/nested_hash_test.cpp
  hashing/pilot_estimate_test.cpp
  portfolio/cases_test.cpp
  portfolio/engines_test.cpp
  portfolio/pipeline_test.cpp
  portfolio/rounding_test.cpp
  portfolio/weights_test.cpp
  preprocess/gates_test.cpp
  preprocess/large_formulas_test.cpp
  preprocess/preprocess_test.cpp
  queries/best_test.cpp
  queries/portfolio_questions_test.cpp
  queries/questions_test.cpp
  queries/reasons_test.cpp
  queries/stored_forms_test.cpp
  queries/table_questions_test.cpp
  queries/uniformity_test.cpp
  sampler/hashing_sampler_test.cpp
  sat/oracle_test.cpp
  sat/point_tester_test.cpp
  sat/solver_test.cpp
  structure/structure_test.cpp)
target_link_libraries(quadrat_tests PRIVATE quadrat_api quadrat_test_support)
if(has_later_solver)
  target_compile_definitions(quadrat_tests PRIVATE QUADRAT_LATER_SOLVER)
endif()
gtest_discover_tests(quadrat_tests DISCOVERY_MODE PRE_TEST)

# These also run under ThreadSanitizer.
add_executable(quadrat_threaded_tests
  api/call_sequences_test.cpp
  api/cancellation_test.cpp
  api/formula_test.cpp
  api/session_test.cpp
  core/background_test.cpp
  core/cluster_test.cpp
  core/ordered_tasks_test.cpp
  core/pausable_test.cpp
  core/thread_pool_test.cpp
  counter/hashing/cell_parts_test.cpp
  counter/search/parallel_search_test.cpp
  counter/tables/variable_elimination_test.cpp
  counter/walk/walk_engine_test.cpp
  portfolio/gate_pipeline_test.cpp
  portfolio/inprocessing_test.cpp
  portfolio/scheduler_test.cpp
  preprocess/padoa_test.cpp
  queries/evaluate_test.cpp)
target_link_libraries(quadrat_threaded_tests PRIVATE quadrat_api quadrat_test_support)
gtest_discover_tests(quadrat_threaded_tests DISCOVERY_MODE PRE_TEST PROPERTIES LABELS threaded)

# Sanitizers bring an allocator of their own.
if(NOT QUADRAT_SANITIZERS)
  add_executable(quadrat_memory_tests api/memory_test.cpp)
  target_link_libraries(quadrat_memory_tests PRIVATE quadrat_api quadrat_test_support)
  gtest_discover_tests(quadrat_memory_tests DISCOVERY_MODE PRE_TEST)
endif()

# How the scripts start the program.
set(program $<TARGET_FILE:quadrat>)
if(CMAKE_CROSSCOMPILING_EMULATOR)
  list(JOIN CMAKE_CROSSCOMPILING_EMULATOR " " emulator)
  file(GENERATE OUTPUT emulated CONTENT "#!/bin/sh\nexec ${emulator} '${program}' \"$@\"\n"
    FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
  set(program ${CMAKE_CURRENT_BINARY_DIR}/emulated)
endif()

add_subdirectory(fuzz)
add_subdirectory(released)
add_subdirectory(released/79a6d47)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter)
set(folders apps benchmarks)
if(QUADRAT_MPI)
  list(APPEND folders mpi)
endif()
if(QUADRAT_PYTHON)
  list(APPEND folders examples python)
endif()
set(environment
  QUADRAT=${program}
  RELIABILITY=$<TARGET_FILE:reliability>
  PYTHONPATH=${PROJECT_SOURCE_DIR}:${CMAKE_CURRENT_SOURCE_DIR}/apps:${PROJECT_BINARY_DIR}/python)
if(QUADRAT_SANITIZERS)
  list(APPEND environment SANITIZED=1)
endif()
foreach(folder ${folders})
  file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${folder}/test_*.py)
  foreach(script ${scripts})
    add_test(NAME ${script} COMMAND ${Python_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/${script})
    set_tests_properties(${script} PROPERTIES ENVIRONMENT "${environment}")
  endforeach()
endforeach()
