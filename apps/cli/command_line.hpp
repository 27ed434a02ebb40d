#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "quadrat/options.hpp"

namespace quadrat::internal {

enum class Program { single, mpi };
enum class Command {
  count,
  sample,
  support,
  simplify,
  check,
  marginals,
  list,
  cover,
  compile,
  backbone,
  explain,
  best
};
/// The usual lines are the competition's for a count, and for solutions depend on the input.
enum class TextFormat { usual, approxmc, literals, csv };
enum class Verbosity { quiet, normal, verbose };

inline bool prints_solutions(Command command) {
  return command == Command::sample || command == Command::list || command == Command::cover ||
         command == Command::best;
}

/// The command line is wrong. The message names the option.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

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
  /// "-" is standard output.
  std::optional<std::string> output;
  SessionOptions session;
  CountOptions counting;
  SampleOptions sampling;
  MarginalOptions marginals;
  CircuitFormat circuit_format = CircuitFormat::d4;
  std::uint64_t samples = 10;
  std::optional<std::uint64_t> most_listed;
  BestOptions best;
  std::optional<std::uint64_t> most_rows;
  std::optional<std::string> rows_to_keep;
  bool drop_stale = false;
  unsigned most_values = 0;
  unsigned strength = 2;
  bool coverage = false;
  Limits limits;
  /// These lists are as they were typed, since only the formula tells which commas are in names.
  std::vector<std::string> assumptions;
  std::optional<std::string> projection;
  std::vector<std::string> shown;
  std::vector<std::string> requirements;
  unsigned least_variables = 0;
  std::string_view input_format;
  std::optional<std::string> evidence;
  bool unweighted = false;
  bool minimal = false;
  bool json = false;
  bool names = false;
  bool hex = false;
  TextFormat format = TextFormat::usual;
  Verbosity verbosity = Verbosity::normal;
};

/// Returns nothing if it has answered --help or --version. Throws UsageError.
std::optional<Arguments> parse_command_line(std::vector<std::string> words, Program program);

}  // namespace quadrat::internal
