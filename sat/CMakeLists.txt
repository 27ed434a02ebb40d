quadrat_layer(USES quadrat_core)
target_link_libraries(quadrat_sat PRIVATE quadrat::cryptominisat)
