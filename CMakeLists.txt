cmake_minimum_required(VERSION 3.25)
project(quadrat VERSION 0.1.0 LANGUAGES CXX
  DESCRIPTION "Counts and samples the solutions of a CNF formula")

option(QUADRAT_MPI "Build quadrat-mpi if MPI is present" ON)
option(QUADRAT_SMT "Has no effect, since every build reads SMT-LIB" ON)
option(QUADRAT_PYTHON "Build the Python module" OFF)
option(QUADRAT_PORTABLE "Link the C++ runtime in, and install no C++ library" OFF)
option(QUADRAT_TESTS "Build the tests" OFF)
option(QUADRAT_FUZZ "Build the fuzzer, which needs Clang" OFF)
set(QUADRAT_SANITIZERS "" CACHE STRING "What to pass to -fsanitize=")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 12)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

# A library outside the loader's usual folders, as on a cluster, must be found after installing too.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

include(cmake/Compiler.cmake)
include(cmake/Libraries.cmake)

set(CMAKE_COMPILE_WARNING_AS_ERROR $ENV{QUADRAT_WARNINGS_ARE_ERRORS})

# Fused multiply-add would let the processor change a plan, and with it a seeded run.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                    -ffp-contract=off)
add_compile_definitions(QUADRAT_VERSION="${PROJECT_VERSION}")
if(QUADRAT_SANITIZERS)
  add_compile_options(-fsanitize=${QUADRAT_SANITIZERS} -fno-sanitize-recover=all)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  # At -Og, GCC 12 finds fault with std::stop_source's own constructor.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
  add_link_options(-fsanitize=${QUADRAT_SANITIZERS})
endif()
if(QUADRAT_PORTABLE)
  # A module that is loaded must share its unwinder with the C library, and hide the rest.
  add_link_options(-static-libstdc++ LINKER:--exclude-libs,ALL
    $<$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>:-static-libgcc>)
  set(CMAKE_INSTALL_RPATH_USE_LINK_PATH OFF)
endif()
if(QUADRAT_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

include(cmake/Layer.cmake)
foreach(layer core circuit formats structure sat preprocess hashing sampler counter portfolio queries api apps/cli)
  add_subdirectory(${layer})
endforeach()

if(QUADRAT_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
endif()
if(MPI_FOUND)
  add_subdirectory(apps/mpi)
endif()
if(QUADRAT_PYTHON)
  add_subdirectory(python)
endif()
if(NOT SKBUILD)
  add_subdirectory(packaging)
endif()
if(QUADRAT_TESTS)
  enable_testing()
  add_subdirectory(examples)
  add_subdirectory(tests)
endif()
