#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

#include "quadrat/options.hpp"

namespace quadrat::internal {

enum class Program { single, mpi };
enum class Command { count, sample, support, simplify, check, marginals, list, cover, compile };
enum class CountFormat { competition, approxmc };
/// Unless one is chosen, SMT-LIB gets values and DIMACS literals.
enum class SampleFormat { usual, literals, csv };
enum class Verbosity { quiet, normal, verbose };

inline bool prints_solutions(Command command) {
  return command == Command::sample || command == Command::list || command == Command::cover;
}

/// The command line is wrong. The message names the option.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Variables in the user's numbering, from 1, both ends included.
struct VariableRange {
  std::uint32_t first;
  std::uint32_t last;
};

/// A range, or a name.
using ProjectedItem = std::variant<VariableRange, std::string>;

struct Limits {
  std::optional<double> seconds;
  std::optional<std::uint64_t> mebibytes;
  /// Under MPI, how long a rank may be silent, and which one has been for longer.
  double silent_seconds = 60;
  std::function<std::optional<int>()> silent_rank;
};

struct Arguments {
  Command command = Command::count;
  std::string input;
  std::string samples_input;
  std::optional<std::string> output;
  SessionOptions session;
  CountOptions counting;
  SampleOptions sampling;
  MarginalOptions marginals;
  CircuitFormat circuit_format = CircuitFormat::d4;
  std::optional<std::uint64_t> samples;
  std::optional<unsigned> strength;
  bool coverage = false;
  Limits limits;
  /// Each is a number or a name, perhaps negated.
  std::vector<std::string> assumptions;
  std::optional<std::vector<ProjectedItem>> projection;
  bool ignore_projection = false;
  bool unweighted = false;
  bool minimal = false;
  bool json = false;
  bool names = false;
  SampleFormat sample_format = SampleFormat::usual;
  CountFormat format = CountFormat::competition;
  Verbosity verbosity = Verbosity::normal;
};

/// Returns nothing if it has answered --help or --version. Throws UsageError.
std::optional<Arguments> parse_command_line(std::vector<std::string> words, Program program);

}  // namespace quadrat::internal
