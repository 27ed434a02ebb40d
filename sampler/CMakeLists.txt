quadrat_layer(
  SOURCES exact_sampler.cpp hashing_sampler.cpp slot_plan.cpp uniformity.cpp
  USES quadrat_counter)
