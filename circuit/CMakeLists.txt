quadrat_layer(
  SOURCES circuit.cpp circuit_text.cpp draws.cpp from_trace.cpp odometer.cpp shares.cpp valuation.cpp
  USES quadrat_exact)
