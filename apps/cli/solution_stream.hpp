#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "console.hpp"
#include "json.hpp"
#include "sample_text.hpp"

namespace quadrat::internal {

/// Writes solutions as they come, so that a stopped run keeps them.
class SolutionStream {
 public:
  SolutionStream(const Arguments& arguments, const Formula& formula, Console& console)
      : console_(console), form_(arguments, formula) {}

  std::uint64_t size() const { return size_; }

  bool write(std::span<const int> solution) {
    console_.supervisor().clear_live_line();
    text_.clear();
    form_.append(text_, solution);
    if (size_++ == 0) ending_if_stopped_ = form_.ending({{"status", "UNKNOWN"}});
    console_.result().write_and_keep(text_, ending_if_stopped_);
    return true;
  }

  void finish(std::string_view explanation, const Json& members) {
    console_.explain(explanation);
    if (form_.is_too_wide_for_spreadsheets()) {
      console_.explain("A spreadsheet would round such long numbers. --hex writes them as text.");
    }
    console_.sum_up();
    console_.result().finish(form_.ending(members));
  }

 private:
  Console& console_;
  SampleText form_;
  std::string text_;
  std::string ending_if_stopped_;
  std::uint64_t size_ = 0;
};

}  // namespace quadrat::internal
