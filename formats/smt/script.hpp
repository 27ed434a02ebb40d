#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/dimacs/dimacs_context.hpp"
#include "formats/smt/term_reader.hpp"

namespace quadrat::internal {

/// What the commands of an SMT-LIB file come to, as they stand at its one query.
struct SmtScript {
  struct Assertion {
    TermId term;
    std::size_t line;
    std::string_view text;
  };
  struct Mention {
    std::string name;
    std::size_t line;
  };

  Terms terms;
  TermReader reader{terms};
  std::vector<Assertion> assertions;
  std::optional<std::vector<Mention>> projection;
  /// The commands declare-weight.
  std::vector<SmtCommand> weights;
};

/// Warnings go to the context. Throws SmtError.
void read_smt_script(std::string_view text, DimacsContext& context, SmtScript& script);

}  // namespace quadrat::internal
