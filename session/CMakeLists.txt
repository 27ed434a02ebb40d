quadrat_layer(
  SOURCES assumptions.cpp circuits.cpp compilation.cpp completer.cpp covering.cpp deepening.cpp
          lister.cpp pipeline.cpp pipelines.cpp reasoner.cpp sample_check.cpp sample_decoder.cpp
          scheduler.cpp simplified.cpp workspace.cpp
  USES quadrat_circuit quadrat_cover quadrat_engines quadrat_formats)

# The public classes. Objects, so that the Python module can hold them itself.
add_library(quadrat_api OBJECT formula.cpp session.cpp)
target_link_libraries(quadrat_api PUBLIC quadrat_session)

add_library(quadrat_library SHARED)
add_library(quadrat::quadrat ALIAS quadrat_library)
file(GLOB public_headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/include/quadrat/*.hpp)
target_sources(quadrat_library PUBLIC
  FILE_SET HEADERS BASE_DIRS ${PROJECT_SOURCE_DIR}/include FILES ${public_headers})
target_compile_features(quadrat_library PUBLIC cxx_std_20)
target_link_libraries(quadrat_library PUBLIC quadrat::gmp Threads::Threads PRIVATE quadrat_api)
set_target_properties(quadrat_library PROPERTIES
  OUTPUT_NAME quadrat
  EXPORT_NAME quadrat
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
