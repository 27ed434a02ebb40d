# Of the session it sees only the public headers.
quadrat_layer(
  SOURCES checked_samples.cpp command_line.cpp commands.cpp console.cpp input.cpp json.cpp
          kept_rows.cpp marginal_text.cpp number_text.cpp options.cpp output.cpp program.cpp
          report.cpp sample_text.cpp supervisor.cpp value_text.cpp
  USES quadrat_formats)
target_link_libraries(quadrat_cli PRIVATE quadrat::cli11 quadrat::json)
# CLI11 takes as long to compile as all the rest, so it is compiled beside that.
set_source_files_properties(command_line.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_executable(quadrat main.cpp)
target_link_libraries(quadrat PRIVATE quadrat_cli quadrat_api)
set_target_properties(quadrat PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
