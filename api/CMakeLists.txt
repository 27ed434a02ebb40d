quadrat_layer(
  SOURCES sample_decoder.cpp session.cpp
  USES quadrat_preprocess quadrat_sampler)
