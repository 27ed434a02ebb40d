#pragma once

#include <fmt/format.h>

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "quadrat/errors.hpp"

namespace quadrat::internal {

/// The errors and warnings about one file. Lines are numbered from 1.
class Messages {
 public:
  explicit Messages(std::string name) : name_(std::move(name)) {}

  const std::string& name() const { return name_; }
  [[noreturn]] void fail_at(std::size_t line, std::string_view cause) const {
    throw FileError(fmt::format("{}:{}: {}", name_, line, cause));
  }
  void warn(std::size_t line, std::string_view text) {
    warnings_.push_back(fmt::format("{}:{}: warning: {}", name_, line, text));
  }
  std::size_t warning_count() const { return warnings_.size(); }
  std::vector<std::string> take_warnings() { return std::move(warnings_); }

 private:
  std::string name_;
  std::vector<std::string> warnings_;
};

}  // namespace quadrat::internal
