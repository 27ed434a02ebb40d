#pragma once

#include <stdexcept>

namespace quadrat::internal {

/// A file cannot be read, understood or written. The message names the file and the cause.
class FileError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// What was asked cannot be done with this formula. The message says what to change.
class Unsupported : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Samples were asked of a formula that has no solution, or none that weighs more than 0.
class NoSolutions : public std::runtime_error {
 public:
  explicit NoSolutions(const char* message = "the formula has no solutions to sample")
      : std::runtime_error(message) {}
};

}  // namespace quadrat::internal
