quadrat_layer(
  SOURCES engines.cpp exact_turns.cpp race.cpp sample_check.cpp sample_decoder.cpp session.cpp
  USES quadrat_preprocess quadrat_sampler)
