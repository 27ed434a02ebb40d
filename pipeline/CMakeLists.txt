quadrat_layer(
  SOURCES engines.cpp exact_turns.cpp pipeline.cpp race.cpp sample_check.cpp sample_decoder.cpp
  USES quadrat_preprocess quadrat_sampler)
