include(CMakeFindDependencyMacro)
find_dependency(Threads)

set(quadrat_own_gmp ${CMAKE_CURRENT_LIST_DIR}/../../quadrat)
include(${CMAKE_CURRENT_LIST_DIR}/Gmp.cmake)
if(NOT TARGET quadrat::gmp)
  set(quadrat_FOUND FALSE)
  set(quadrat_NOT_FOUND_MESSAGE "Quadrat needs GMP with its C++ classes; on Debian, libgmp-dev.")
  return()
endif()

include(${CMAKE_CURRENT_LIST_DIR}/quadratTargets.cmake)
