quadrat_layer(
  SOURCES engines.cpp race.cpp sample_decoder.cpp session.cpp
  USES quadrat_preprocess quadrat_sampler)
