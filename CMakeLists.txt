cmake_minimum_required(VERSION 3.25)
project(quadrat VERSION 0.1.0 LANGUAGES CXX)

option(QUADRAT_TESTS "Build the tests" OFF)
option(QUADRAT_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(QUADRAT_FUZZ "Build the fuzzer, which needs Clang" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

set(CMAKE_COMPILE_WARNING_AS_ERROR $ENV{QUADRAT_WARNINGS_ARE_ERRORS})

# Fused multiply-add would let the processor change a plan, and with it a seeded run.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                    -ffp-contract=off)
if(QUADRAT_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()
if(QUADRAT_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

find_package(Boost 1.74 REQUIRED CONFIG)
find_package(fmt REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(GMP REQUIRED IMPORTED_TARGET gmpxx gmp)

include(cmake/Layer.cmake)
foreach(layer core solver scan preprocess hashing counter sampler pipeline apps)
  add_subdirectory(${layer})
endforeach()

if(QUADRAT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
