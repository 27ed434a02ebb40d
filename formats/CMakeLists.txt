quadrat_layer(USES quadrat_circuit)
target_link_libraries(quadrat_formats PRIVATE
  quadrat::bzip2 quadrat::expat quadrat::json quadrat::xz quadrat::zlib quadrat::zstd)
