#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "formats/bytes/byte_source.hpp"

namespace quadrat::internal {

/// The first word after any comments, by which the format of a network is known.
std::string_view opening_word(std::string_view start);

/// The words of a file in BIF or UAI, whose lines have no meaning. A word is a view of the text, so
/// its line is worked out only on demand. Its functions throw FileError.
class NetworkText {
 public:
  /// BIF has punctuation and quotes, and its commas are blanks. Both have the comments of C++.
  enum class Syntax { bif, uai };

  NetworkText(ByteSource& source, Syntax syntax);
  NetworkText(const NetworkText&) = delete;
  NetworkText& operator=(const NetworkText&) = delete;
  ~NetworkText() = default;

  /// It is empty at the end, and has its quotes if it has any.
  std::string_view next();
  /// Where no name can stand, # and % begin comments too. In UAI that is everywhere.
  std::string_view next_keyword();
  std::string_view last() const { return last_; }
  /// `what` describes it for the message.
  std::uint64_t next_natural(std::string_view what);
  /// Takes free text and the semicolon that ends it, unless that is in quotes.
  std::string_view up_to_semicolon();

  /// Whether a # follows the last word on its line.
  bool has_remark() const;
  /// At most so many words are left.
  std::size_t room() const { return (rest_.size() + 1) / 2; }

  std::size_t line_of(std::string_view word) const;
  std::string warning_at(std::string_view word, std::string_view text) const;
  [[noreturn]] void fail_at(std::string_view word, std::string_view cause) const;
  /// Says that the last word is not what was expected.
  [[noreturn]] void fail_expecting(std::string_view what) const;

 private:
  std::string_view take(bool is_keyword);

  std::string name_;
  std::string text_;
  Syntax syntax_;
  std::string_view rest_;
  std::string_view last_;
  // `line_of` goes on from its last answer, since each table asks for its line.
  mutable std::string_view uncounted_;
  mutable const char* last_counted_line_ = nullptr;
  mutable std::size_t counted_lines_ = 0;
};

}  // namespace quadrat::internal
