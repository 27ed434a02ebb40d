quadrat_layer(
  SOURCES point_tester.cpp propagator.cpp schedule.cpp sieve.cpp vector_width.cpp
  USES quadrat_solver)
