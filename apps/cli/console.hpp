#pragma once

#include <string>
#include <string_view>

#include "command_line.hpp"
#include "output.hpp"
#include "supervisor.hpp"

namespace quadrat::internal {

/// Where one run's result, comments and warnings go, and the supervisor that may end it.
class Console {
 public:
  explicit Console(const Arguments& arguments);

  Output& result() { return result_; }
  Supervisor& supervisor() { return supervisor_; }
  bool writes_to_file() const { return arguments_.output.value_or("-") != "-"; }
  bool explains() const { return arguments_.verbosity != Verbosity::quiet; }

  /// The user's options, with progress and remarks sent here.
  SessionOptions session_options();

  /// Sends comments to standard error, as the result is in a format that has none.
  void keep_comments_apart() { has_no_comments_ = true; }

  /// Prints a reader's warning, which names its file.
  void pass_on(const std::string& warning);
  /// Warns about the input file.
  void warn(std::string_view text);
  /// Says in words what the answer promises, unless the user wants none or reads JSON.
  void explain(std::string_view text);
  /// The same on standard error, but only if the run is stopped.
  void explain_if_stopped(std::string_view text);
  /// The answer of a stopped run, and its explanation, which JSON does without.
  void keep_if_stopped(const std::string& answer, std::string_view explanation);
  /// Prints a comment, but only with -v.
  void detail(std::string_view text);
  /// The work is done, and only the answer is left to write.
  void sum_up();

 private:
  void comment(std::string_view text);

  const Arguments& arguments_;
  Output result_;
  Supervisor supervisor_;
  std::string phase_;
  bool has_no_comments_;
};

}  // namespace quadrat::internal
