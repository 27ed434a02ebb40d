# Builds each of `fetched_libraries` from its source, and gathers their licences in
# `fetched_licences`.
include(Sources.cmake)
include(Gmp.cmake)

# The project's own rules are not for others' code.
set(CMAKE_COMPILE_WARNING_AS_ERROR OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS OFF)
set(CMAKE_UNITY_BUILD OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POLICY_DEFAULT_CMP0077 NEW)
set(BUILD_SHARED_LIBS OFF)
set(BUILD_TESTING OFF)
add_compile_options(-w)

# The files are in `source`.
function(keep_licence name)
  list(TRANSFORM ARGN PREPEND ${source}/)
  file(COPY ${ARGN} DESTINATION ${fetched_licences}/${name} NO_SOURCE_PERMISSIONS)
  list(GET ${name}_urls 0 url)
  file(WRITE ${fetched_licences}/${name}/SOURCE "${url}\nSHA-256 ${${name}_hash}\n")
endfunction()

function(provide_headers name folder)
  provide_library(${name})
  target_include_directories(quadrat::${name} INTERFACE ${folder})
endfunction()

# Further arguments are patterns of the files to compile, in `source`.
function(provide_compiled name include_folder)
  list(TRANSFORM ARGN PREPEND ${source}/)
  file(GLOB files ${ARGN})
  add_library(fetched_${name} STATIC ${files})
  target_include_directories(fetched_${name} PUBLIC ${include_folder})
  provide_library(${name} fetched_${name})
endfunction()

function(fetch_boost)
  unpack(boost boost/LICENSE_1_0.txt boost/libs/*/include/boost)
  keep_licence(boost LICENSE_1_0.txt)
  # Each of its libraries has a folder of headers, and a compiler needs them in one.
  if(NOT EXISTS ${source}/include)
    file(GLOB folders ${source}/libs/*/include/boost ${source}/libs/numeric/*/include/boost)
    file(COPY ${folders} DESTINATION ${source}/gathered)
    file(RENAME ${source}/gathered ${source}/include)
    file(REMOVE_RECURSE ${source}/libs)
  endif()
  provide_headers(boost ${source}/include)
endfunction()

function(fetch_bzip2)
  unpack(bzip2)
  keep_licence(bzip2 LICENSE)
  provide_compiled(bzip2 ${source} blocksort.c bzlib.c *compress.c *table.c huffman.c)
endfunction()

function(fetch_cereal)
  unpack(cereal)
  keep_licence(cereal LICENSE)
  provide_headers(cereal ${source}/include)
endfunction()

function(fetch_cli11)
  unpack(cli11)
  keep_licence(cli11 LICENSE)
  provide_headers(cli11 ${source}/include)
endfunction()

function(fetch_cryptominisat)
  unpack(cryptominisat)
  keep_licence(cryptominisat AUTHORS LICENSE.txt)
  file(GLOB_RECURSE files ${source}/src/*)
  foreach(file ${files})
    file(STRINGS ${file} lines REGEX "^[^\"]*Copyright \\([cC]\\)")
    list(APPEND notices ${lines})
  endforeach()
  list(REMOVE_DUPLICATES notices)
  list(JOIN notices "\n" notices)
  file(WRITE ${fetched_licences}/cryptominisat/COPYRIGHTS "${notices}\n")

  file(COPY ${source}/src/cryptominisat.h ${source}/src/solvertypesmini.h
    DESTINATION ${source}/include/cryptominisat5)
  provide_compiled(cryptominisat ${source}/include
    python/src/GitSHA1.cpp src/*.cpp src/oracle/*.cpp src/picosat/*.c)
  target_include_directories(fetched_cryptominisat PRIVATE ${source}/src)
  target_compile_definitions(fetched_cryptominisat PRIVATE
    TRACE CMS_FULL_VERSION="${fetched_solver_version}")
  # As its makers build it: a failed assertion is better than a wrong count. Later compilers no
  # longer include <cstdint> in passing.
  target_compile_options(fetched_cryptominisat PRIVATE -O2 -UNDEBUG -ffp-contract=off
    "$<$<COMPILE_LANGUAGE:CXX>:SHELL:-include cstdint>")
  # Its headers take most of the time, so its files are compiled together, but for three that clash.
  set_target_properties(fetched_cryptominisat PROPERTIES CXX_STANDARD 17 UNITY_BUILD ON)
  set_source_files_properties(${source}/src/distillerlong.cpp ${source}/src/intree.cpp
    ${source}/src/searcher.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_link_libraries(fetched_cryptominisat PRIVATE Threads::Threads)
endfunction()

function(fetch_expat)
  unpack(expat */COPYING */expat)
  keep_licence(expat expat/COPYING)
  foreach(part BUILD_DOCS BUILD_EXAMPLES BUILD_PKGCONFIG BUILD_TESTS BUILD_TOOLS SHARED_LIBS)
    set(EXPAT_${part} OFF)
  endforeach()
  add_subdirectory(${source}/expat expat-build)
  provide_library(expat expat)
endfunction()

function(fetch_fmt)
  unpack(fmt)
  keep_licence(fmt LICENSE.rst)
  provide_compiled(fmt ${source}/include src/format.cc)
endfunction()

function(fetch_googletest)
  unpack(googletest)
  set(BUILD_GMOCK OFF)
  set(INSTALL_GTEST OFF)
  add_subdirectory(${source} googletest-build)
  provide_library(googletest gtest_main)
endfunction()

function(fetch_json)
  unpack(json */LICENSE.MIT */single_include)
  keep_licence(json LICENSE.MIT)
  provide_headers(json ${source}/single_include)
endfunction()

function(fetch_rapidcheck)
  unpack(rapidcheck)
  provide_compiled(rapidcheck ${source}/include src/*.cpp src/detail/*.cpp src/gen/*.cpp
    src/gen/detail/*.cpp)
  target_compile_options(fetched_rapidcheck PRIVATE -O1)
endfunction()

function(fetch_xz)
  unpack(xz)
  keep_licence(xz COPYING COPYING.0BSD)
  foreach(part DOC NLS TOOL_LZMADEC TOOL_LZMAINFO TOOL_SCRIPTS TOOL_XZ TOOL_XZDEC)
    set(XZ_${part} OFF)
  endforeach()
  set(XZ_SANDBOX no CACHE STRING "")
  set(XZ_THREADS no CACHE STRING "")
  add_subdirectory(${source} xz-build)
  provide_library(xz liblzma)
  target_include_directories(quadrat::xz INTERFACE ${source}/src/liblzma/api)
endfunction()

function(fetch_zlib)
  unpack(zlib)
  keep_licence(zlib LICENSE)
  provide_compiled(zlib ${source} *.c)
  target_compile_definitions(fetched_zlib PRIVATE HAVE_UNISTD_H)
endfunction()

function(fetch_zstd)
  unpack(zstd */LICENSE */lib)
  keep_licence(zstd LICENSE)
  provide_compiled(zstd ${source}/lib lib/common/*.c lib/decompress/*.c)
  target_compile_definitions(fetched_zstd PRIVATE ZSTD_DISABLE_ASM)
endfunction()

foreach(name ${fetched_libraries})
  cmake_language(CALL fetch_${name})
endforeach()
