find_package(cereal REQUIRED CONFIG)

quadrat_layer(
  SOURCES cell_parts.cpp cluster_dealer.cpp crew.cpp messages.cpp service.cpp tasks.cpp
  USES quadrat_sampler)
target_link_libraries(quadrat_cluster PRIVATE cereal::cereal)
