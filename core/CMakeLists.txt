# Static where they can be. The shared libarchive loads an XML parser and Unicode tables, which
# takes longer than counting a small formula.
find_path(LIBARCHIVE_INCLUDE_DIR archive.h REQUIRED)
foreach(name archive lzma bz2 zstd z)
  find_library(LIB_${name} NAMES lib${name}.a ${name} REQUIRED)
  list(APPEND unpackers ${LIB_${name}})
endforeach()

quadrat_layer(
  SOURCES byte_source.cpp compression.cpp dimacs_reader.cpp dimacs_writer.cpp printable.cpp
          random.cpp sample_reader.cpp text_file.cpp weight_lines.cpp wide_text.cpp
  USES Boost::headers fmt::fmt PkgConfig::GMP Threads::Threads)
target_include_directories(quadrat_core SYSTEM PRIVATE ${LIBARCHIVE_INCLUDE_DIR})
target_compile_definitions(quadrat_core PRIVATE ZLIB_CONST)
target_link_libraries(quadrat_core PRIVATE ${unpackers})
