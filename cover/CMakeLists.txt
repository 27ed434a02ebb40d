quadrat_layer(
  SOURCES coverage.cpp first_fit.cpp mender.cpp pair_search.cpp
  USES quadrat_oracle quadrat_scan)
