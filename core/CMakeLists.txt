quadrat_layer(
  SOURCES cancellation.cpp formula.cpp gang.cpp interruption.cpp pausable.cpp random.cpp weights.cpp
  USES Boost::headers fmt::fmt quadrat::gmp Threads::Threads)
target_include_directories(quadrat_core PUBLIC ${PROJECT_SOURCE_DIR}/include)
