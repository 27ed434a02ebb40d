#include <exception>
#include <iostream>

#include "command_line.hpp"
#include "commands.hpp"
#include "core/errors.hpp"
#include "exit_status.hpp"

int main(int argc, char** argv) {
  using namespace quadrat;
  try {
    if (const auto arguments = parse_command_line({argv + 1, argv + argc})) run_command(*arguments);
    return answered;
  } catch (const FileError& error) {
    std::cerr << error.what() << '\n';
    return bad_input;
  } catch (const UsageError& error) {
    std::cerr << "quadrat: " << error.what() << "\nRun `quadrat --help` for the options.\n";
    return bad_command_line;
  } catch (const NoSolutions& error) {
    std::cerr << "quadrat: " << error.what() << '\n';
    return nothing_to_sample;
  } catch (const std::exception& error) {
    std::cerr << "quadrat: internal error: " << error.what() << '\n';
    return internal_error;
  }
}
