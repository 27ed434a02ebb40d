# Defines quadrat::gmp, if GMP and its C++ classes are installed. The installed package uses it too.
find_path(GMPXX_INCLUDE_DIR gmpxx.h)
find_library(GMPXX_LIBRARY gmpxx)
find_library(GMP_LIBRARY gmp)

if(GMPXX_INCLUDE_DIR AND GMPXX_LIBRARY AND GMP_LIBRARY AND NOT TARGET quadrat::gmp)
  add_library(quadrat::gmp INTERFACE IMPORTED)
  target_include_directories(quadrat::gmp INTERFACE ${GMPXX_INCLUDE_DIR})
  target_link_libraries(quadrat::gmp INTERFACE ${GMPXX_LIBRARY} ${GMP_LIBRARY})
endif()
