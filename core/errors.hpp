#pragma once

#include <stdexcept>

namespace quadrat {

/// A file cannot be read, understood or written. The message names the file and the cause.
class FileError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Samples were asked of a formula that has no solution.
class NoSolutions : public std::runtime_error {
 public:
  NoSolutions() : std::runtime_error("the formula has no solutions to sample") {}
};

}  // namespace quadrat
