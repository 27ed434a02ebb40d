#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "core/formula.hpp"
#include "formats/messages.hpp"
#include "formats/tokens.hpp"

namespace quadrat::internal {

struct DimacsHeader {
  /// `wcnf` and `pcnf` are those of the Model Counting Competition of 2020.
  enum class Format { cnf, wcnf, pcnf, dnf };

  Format format = Format::cnf;
  std::int64_t variables = 0;
  std::int64_t clauses = 0;
  std::size_t line = 0;
  /// The size of the projection, if a third number states it.
  std::optional<std::size_t> projected;
};

/// What all lines of one DIMACS or OPB file share: the place for messages, the header, and the
/// limits on numbers. Its functions throw FileError.
class DimacsContext : public Messages {
 public:
  explicit DimacsContext(std::string name) : Messages(std::move(name)) {}

  std::size_t line() const { return line_; }
  void begin_line() { ++line_; }
  void set_line(std::size_t line) { line_ = line; }

  const std::optional<DimacsHeader>& header() const { return header_; }
  bool has_format(DimacsHeader::Format format) const {
    return header_ && header_->format == format;
  }
  void set_header(const DimacsHeader& header);
  /// Without a header, the highest that has been named.
  Var variable_count() const { return static_cast<Var>(header_ ? header_->variables : highest_); }

  /// Zero, or a literal of a variable within range.
  std::int64_t read_literal(std::string_view word);
  /// Makes the same checks for a variable that the caller has read from `word`.
  void admit(std::int64_t variable, std::string_view word) {
    if (variable > highest_) note_highest(variable, word);
    if (++numbers_read_ > max_literal_count) fail_above_literal_limit();
  }
  /// `expected` describes it for the message.
  mpq_class read_rational(std::string_view word, std::string_view expected);

  /// Reads words that have an imaginary part.
  ComplexFraction read_complex(const Tokens& words);

  /// Only the first few of these are reported, since every line may have one.
  void warn_of_skipped_line(std::string_view message);

  [[noreturn]] void fail(std::string_view message) const { fail_at(line_, message); }

 private:
  void note_highest(std::int64_t variable, std::string_view word);
  [[noreturn]] void fail_above_header(std::string_view word, std::size_t line) const;
  [[noreturn]] void fail_above_literal_limit() const;

  std::size_t line_ = 0;
  std::optional<DimacsHeader> header_;
  std::int64_t highest_ = 0;
  std::size_t highest_line_ = 0;
  std::size_t numbers_read_ = 0;
  std::size_t unwritten_digits_ = 0;
};

}  // namespace quadrat::internal
