find_package(CLI11 2.1 REQUIRED CONFIG)

# Of the session it sees only the public headers.
quadrat_layer(
  SOURCES check_report.cpp command_line.cpp command_options.cpp commands.cpp console.cpp
          foreign_options.cpp input.cpp number_text.cpp output.cpp program.cpp report.cpp
          sample_text.cpp solution_commands.cpp stray_words.cpp supervisor.cpp
  USES quadrat_formats)
target_link_libraries(quadrat_cli PRIVATE CLI11::CLI11)

add_executable(quadrat main.cpp)
target_link_libraries(quadrat PRIVATE quadrat_cli quadrat_api)
set_target_properties(quadrat PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
