#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "core/weights.hpp"

namespace quadrat::internal {

/// Gathers the weight lines of one file. Its functions throw FileError.
class WeightLines {
 public:
  explicit WeightLines(std::string file_name) : file_name_(std::move(file_name)) {}

  /// "c p weight LITERAL WEIGHT 0"
  void add_literal(Lit lit, std::string_view weight, std::size_t line);
  /// Cachet's "w VARIABLE PROBABILITY"
  void add_probability(Var var, std::string_view probability, std::size_t line);

  bool empty() const { return given_.empty(); }
  /// Fills in what the lines leave unsaid.
  Weights complete() const;

 private:
  enum class Format { literals, probabilities };
  struct Given {
    mpq_class weight;
    std::size_t line;
  };

  void require_format(Format format, std::size_t line);
  mpq_class read_number(std::string_view word, std::size_t line) const;
  void give(Lit lit, const mpq_class& weight, std::size_t line);
  [[noreturn]] void fail(std::size_t line, const std::string& message) const;

  std::string file_name_;
  std::optional<Format> format_;
  std::map<Lit, Given> given_;
  std::size_t digits_ = 0;
};

}  // namespace quadrat::internal
