# GMP is built by its own configure script and make.
include(ExternalProject)
include(ProcessorCount)

# Debian takes the manuals out, but the configure scripts still look for their folder.
function(replace_manual)
  file(CONFIGURE OUTPUT ${source}/doc/Makefile.in CONTENT "all:\n")
endfunction()

# Neither script knows of C23, which is the default from GCC 15 on.
set(c_standard -std=gnu17)

# Sets `make` to a program. If there is none, it is the work of the target fetched_make.
function(find_or_build_make)
  find_program(QUADRAT_MAKE NAMES gmake make NO_CMAKE_FIND_ROOT_PATH)
  if(QUADRAT_MAKE)
    add_custom_target(fetched_make)
    set(make ${QUADRAT_MAKE} PARENT_SCOPE)
    return()
  endif()
  unpack(make)
  replace_manual()
  ExternalProject_Add(fetched_make SOURCE_DIR ${source} BUILD_IN_SOURCE ON
    CONFIGURE_COMMAND ./configure --disable-dependency-tracking --disable-nls --without-guile
      CC=${CMAKE_C_COMPILER} CFLAGS=${c_standard}
    BUILD_COMMAND sh build.sh
    INSTALL_COMMAND ""
    LOG_CONFIGURE ON LOG_BUILD ON LOG_MERGED_STDOUTERR ON LOG_OUTPUT_ON_FAILURE ON)
  set(make ${source}/make PARENT_SCOPE)
endfunction()

function(fetch_gmp)
  find_or_build_make()
  unpack(gmp)
  replace_manual()
  keep_licence(gmp AUTHORS COPYING.LESSERv3 COPYINGv3)

  find_program(QUADRAT_M4 NAMES gm4 m4 NO_CMAKE_FIND_ROOT_PATH)
  if(QUADRAT_M4)
    # The code for each kind of processor, since the one that builds need not be the one that runs.
    set(options --enable-fat M4=${QUADRAT_M4})
  else()
    message(NOTICE "m4 is missing, so GMP gets no assembly code, which slows very large numbers.")
    set(options --disable-assembly M4=not-needed)
  endif()
  if(CMAKE_CROSSCOMPILING)
    list(APPEND options --host=${CMAKE_SYSTEM_PROCESSOR}-linux-gnu)
  endif()
  ProcessorCount(processors)
  if(processors EQUAL 0)
    set(processors 1)
  endif()

  set(soname libgmp.so.10)
  set(library ${source}/.libs/${soname})
  # An exception must pass through it when memory runs out.
  ExternalProject_Add(fetched_gmp DEPENDS fetched_make SOURCE_DIR ${source} BUILD_IN_SOURCE ON
    CONFIGURE_COMMAND ./configure --disable-static ${options} MAKE=${make}
      CC=${CMAKE_C_COMPILER} "CFLAGS=-O2 -fexceptions ${c_standard}" LDFLAGS=-s
    BUILD_COMMAND ${make} -j${processors}
    COMMAND ${CMAKE_COMMAND} -E copy gmp.h gmpxx.h include
    INSTALL_COMMAND ""
    BUILD_BYPRODUCTS ${library} ${source}/include/gmp.h ${source}/include/gmpxx.h
    LOG_CONFIGURE ON LOG_BUILD ON LOG_MERGED_STDOUTERR ON LOG_OUTPUT_ON_FAILURE ON)
  file(MAKE_DIRECTORY ${source}/include)

  # Its streams, which only the tests and the users of the C++ library call.
  file(GLOB streams ${source}/cxx/*.cc)
  add_library(fetched_gmpxx STATIC ${streams})
  add_dependencies(fetched_gmpxx fetched_gmp)
  target_include_directories(fetched_gmpxx PRIVATE ${source})
  target_compile_definitions(fetched_gmpxx PRIVATE __GMP_WITHIN_GMPXX)
  set_target_properties(fetched_gmpxx PROPERTIES OUTPUT_NAME gmpxx UNITY_BUILD OFF)

  provide_library(gmp fetched_gmpxx ${library})
  target_include_directories(quadrat::gmp INTERFACE ${source}/include)
  set(gmp_folder ${source} CACHE INTERNAL "")
  set(gmp_file ${library}.5.0 CACHE INTERNAL "")
  set(gmp_soname ${soname} CACHE INTERNAL "")
endfunction()
