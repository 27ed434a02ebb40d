quadrat_layer(USES quadrat::boost quadrat::cereal quadrat::fmt quadrat::gmp Threads::Threads)
target_include_directories(quadrat_core PUBLIC ${PROJECT_SOURCE_DIR}/include)
