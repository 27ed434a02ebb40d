quadrat_layer(
  SOURCES hashing_sampler.cpp slot_plan.cpp
  USES quadrat_counter)
