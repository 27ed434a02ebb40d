find_package(nlohmann_json 3.11 REQUIRED CONFIG)

# Programs take these statically where they can, which makes them start sooner. A library cannot.
foreach(name lzma bz2 zstd z expat)
  find_library(LIB_${name} NAMES lib${name}.a ${name} REQUIRED)
  find_library(SHARED_LIB_${name} NAMES ${name} REQUIRED)
  list(APPEND c_libraries
    $<IF:$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>,${LIB_${name}},${SHARED_LIB_${name}}>)
endforeach()

quadrat_layer(USES quadrat_circuit)
target_link_libraries(quadrat_formats PRIVATE nlohmann_json::nlohmann_json ${c_libraries})
