find_package(nlohmann_json 3.11 REQUIRED CONFIG)

# Programs take these statically where they can: the shared libarchive loads an XML parser and
# Unicode tables, which takes longer than counting a small formula. A library cannot.
find_path(LIBARCHIVE_INCLUDE_DIR archive.h REQUIRED)
foreach(name archive lzma bz2 zstd z)
  find_library(LIB_${name} NAMES lib${name}.a ${name} REQUIRED)
  find_library(SHARED_LIB_${name} NAMES ${name} REQUIRED)
  list(APPEND unpackers
    $<IF:$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>,${LIB_${name}},${SHARED_LIB_${name}}>)
endforeach()

quadrat_layer(
  SOURCES annotations.cpp byte_source.cpp compression.cpp dimacs_context.cpp dimacs_reader.cpp
          dimacs_writer.cpp json_samples.cpp name_lines.cpp names.cpp printable.cpp quoting.cpp
          rational_text.cpp sample_reader.cpp sample_table.cpp text_file.cpp weight_lines.cpp wide_text.cpp
  USES quadrat_core)
target_include_directories(quadrat_formats SYSTEM PRIVATE ${LIBARCHIVE_INCLUDE_DIR})
target_compile_definitions(quadrat_formats PRIVATE ZLIB_CONST)
target_link_libraries(quadrat_formats PRIVATE nlohmann_json::nlohmann_json ${unpackers})
