#include "console.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>

#include "core/operating_system.hpp"
#include "formats/printable.hpp"

namespace quadrat::internal {

Console::Console(const Arguments& arguments)
    : arguments_(arguments),
      result_(arguments.output),
      supervisor_(arguments.limits, arguments.verbosity, result_),
      has_no_comments_(arguments.format == TextFormat::csv ||
                       arguments.command == Command::compile) {}

SessionOptions Console::session_options() {
  SessionOptions options = arguments_.session;
  options.on_progress = [this, show = supervisor_.progress()](
                            std::string_view phase, std::uint64_t done, std::uint64_t total) {
    show(phase, done, total);
    if (phase_ != phase) detail(phase_ = phase);
  };
  options.on_remark = [this](std::string_view text) { detail(text); };
  options.expects_sampling = arguments_.command == Command::sample;

  // The trace, the other engines, the solver and the formula need room too.
  const bool needs_only_cache =
      arguments_.command == Command::count && options.engine == Engine::exact;
  const std::uint64_t bytes_per_mebibyte = (1U << 20U) / (needs_only_cache ? 2 : 4);
  if (const auto mebibytes = arguments_.limits.mebibytes) {
    options.cache_bytes =
        std::min(*mebibytes, UINT64_MAX / bytes_per_mebibyte) * bytes_per_mebibyte;
  }
  return options;
}

void Console::pass_on(const std::string& warning) {
  supervisor_.clear_live_line();
  write_aside(STDERR_FILENO, warning + '\n');
}

void Console::warn(std::string_view text) {
  pass_on(fmt::format("{}: warning: {}", display_name(arguments_.input), text));
}

void Console::explain(std::string_view text) {
  if (explains() && !arguments_.json) comment(text);
}

void Console::explain_if_stopped(std::string_view text) {
  if (explains() && !arguments_.json) supervisor_.show_if_stopped(fmt::format("c o {}\n", text));
}

void Console::keep_if_stopped(const std::string& answer, std::string_view explanation) {
  const std::string line = arguments_.json ? "" : fmt::format("c o {}\n", explanation);
  result_.write_and_keep("", has_no_comments_ ? answer : answer + line);
  if (has_no_comments_) supervisor_.show_if_stopped(line);
}

void Console::detail(std::string_view text) {
  if (arguments_.verbosity != Verbosity::verbose) return;
  comment(fmt::format("[{:.4f} s] {}", supervisor_.seconds(), text));
}

void Console::sum_up() {
  supervisor_.clear_live_line();
  if (arguments_.verbosity != Verbosity::verbose) return;
  detail(fmt::format("finished in at most {:.1f} MiB", peak_mebibytes()));
}

// Comments stay out of files, and out of formats that have none.
void Console::comment(std::string_view text) {
  supervisor_.clear_live_line();
  const std::string line = fmt::format("c o {}\n", text);
  if (arguments_.json || (has_no_comments_ && !writes_to_file())) {
    write_aside(STDERR_FILENO, line);
  } else if (writes_to_file()) {
    write_aside(STDOUT_FILENO, line);
  } else {
    result_.write(line);
  }
}

}  // namespace quadrat::internal
