find_package(CLI11 2.1 REQUIRED CONFIG)

add_executable(quadrat check_report.cpp command_line.cpp commands.cpp foreign_options.cpp main.cpp
                       output.cpp report.cpp supervisor.cpp)
target_link_libraries(quadrat PRIVATE quadrat_pipeline CLI11::CLI11)
target_compile_definitions(quadrat PRIVATE QUADRAT_VERSION="${PROJECT_VERSION}")
set_target_properties(quadrat PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
