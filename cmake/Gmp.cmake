# Defines quadrat::gmp, if GMP and its C++ classes are installed. The installed package uses it too,
# and sets `quadrat_own_gmp` to the folder in which it may have brought them along.
find_path(GMPXX_INCLUDE_DIR gmpxx.h HINTS ${quadrat_own_gmp})
find_library(GMPXX_LIBRARY gmpxx HINTS ${quadrat_own_gmp})
find_library(GMP_LIBRARY NAMES gmp libgmp.so.10 NAMES_PER_DIR HINTS ${quadrat_own_gmp})

if(GMPXX_INCLUDE_DIR AND GMPXX_LIBRARY AND GMP_LIBRARY AND NOT TARGET quadrat::gmp)
  add_library(quadrat::gmp INTERFACE IMPORTED)
  target_include_directories(quadrat::gmp INTERFACE ${GMPXX_INCLUDE_DIR})
  target_link_libraries(quadrat::gmp INTERFACE ${GMPXX_LIBRARY} ${GMP_LIBRARY})
endif()
