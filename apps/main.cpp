#include <csignal>
#include <exception>
#include <iostream>

#include "command_line.hpp"
#include "commands.hpp"
#include "core/errors.hpp"
#include "exit_status.hpp"

int main(int argc, char** argv) {
  using namespace quadrat;
  // Whatever the parent set: a closed pipe ends the run quietly, and a file that may not grow is an
  // error like a full disk.
  std::signal(SIGPIPE, SIG_DFL);
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    const auto arguments = parse_command_line({argv + 1, argv + argc});
    return arguments ? run_command(*arguments) : answered;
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
