#pragma once

#include <deque>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "formats/smt/expressions.hpp"
#include "formats/smt/terms.hpp"

namespace quadrat::internal {

/// Turns expressions into sorts and terms, and knows what each name stands for. Its functions throw
/// SmtError.
class TermReader {
 public:
  struct Symbol {
    enum class Kind { constant, definition, function, sort };

    Kind kind;
    std::string name;
    /// A term, a place among the functions, or a place among the defined sorts.
    std::uint32_t meaning;
    std::size_t line;
  };

  explicit TermReader(Terms& terms) : terms_(terms) {}

  void declare(const SExpression& name, const SExpression& sort);
  void define(const SExpression& name, const SExpression& parameters, const SExpression& sort,
              const SExpression& body);
  void define_sort(SmtCommand command);
  TermId read(const SExpression& term, const Sort& sort);

  /// In the order of the file.
  const std::vector<Symbol>& symbols() const { return symbols_; }
  /// Of anything but a sort. Null if there is none.
  const Symbol* find(const std::string& name) const;
  /// Keeps only the first symbols.
  void forget_from(std::size_t count);

 private:
  struct DefinedSort {
    SmtCommand command;
    /// Only if it has no parameters.
    std::optional<Sort> sort;
  };
  using SortArguments = std::unordered_map<std::string, Sort>;

  void introduce(const SExpression& name, Symbol::Kind kind, std::uint32_t meaning);
  Sort read_sort(const SExpression& sort);
  Sort read_sort(const SExpression& sort, const SortArguments& arguments, int& steps_left);
  TermId read(const SExpression& root);
  void bind(const SExpression& bindings, std::span<const TermId> values);
  void unbind(const SExpression& bindings);
  void annotate(const SExpression& annotated, TermId term);
  TermId apply(const SExpression& head, std::vector<TermId> arguments);
  std::optional<TermId> apply_symbol(const std::string& name, const std::vector<TermId>& arguments);
  TermId apply_operator(const SExpression& head, const std::string& name,
                        std::vector<TermId> arguments);
  TermId value(const std::string& digits, int base, std::int64_t width);
  TermId unsupported(std::string reason);
  void check_sort(const SExpression& place, TermId term, const Sort& sort) const;

  Terms& terms_;
  /// Of the name that is being applied.
  std::size_t line_ = 0;
  std::vector<Symbol> symbols_;
  /// Places in `symbols_`. Sorts have names of their own.
  std::unordered_map<std::string, std::size_t> names_;
  std::unordered_map<std::string, std::size_t> sort_names_;
  std::deque<DefinedSort> sorts_;
  /// What `let` and parameters bind. The last term of a name hides the others.
  std::unordered_map<std::string, std::vector<TermId>> locals_;
};

}  // namespace quadrat::internal
