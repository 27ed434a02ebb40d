#include "program.hpp"

#include <gmp.h>

#include <csignal>
#include <cstdlib>
#include <exception>
#include <iostream>
#include <new>

namespace quadrat::internal {
namespace {

void* allocated(void* memory) {
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

/// By itself GMP aborts, with no word of what is known so far.
void make_gmp_throw_when_out_of_memory() {
  mp_set_memory_functions(
      [](std::size_t size) { return allocated(std::malloc(size)); },
      [](void* old, std::size_t, std::size_t size) { return allocated(std::realloc(old, size)); },
      nullptr);
}

}  // namespace

ExitStatus run_program(const std::function<ExitStatus()>& body) {
  // Output decides what a closed pipe, or a file that may not grow, means for the run.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  make_gmp_throw_when_out_of_memory();
  try {
    return body();
  } catch (const FileError& error) {
    std::cerr << error.what() << '\n';
    return bad_input;
  } catch (const UsageError& error) {
    std::cerr << "quadrat: " << error.what()
              << "\nRun `quadrat --help` for the commands, and `quadrat COMMAND --help` for their "
                 "options.\n";
    return bad_command_line;
  } catch (const NoSolutions& error) {
    std::cerr << "quadrat: " << error.what() << '\n';
    return nothing_to_sample;
  } catch (const std::exception& error) {
    std::cerr << "quadrat: internal error: " << error.what() << '\n';
    return internal_error;
  }
}

}  // namespace quadrat::internal
