#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "core/gates/netlist.hpp"
#include "formats/messages.hpp"

namespace quadrat::internal {

/// A circuit in negation normal form, as a file has it. An OR is a negated conjunction, and
/// constants are folded away unless the root is one.
struct Nnf {
  Netlist gates;
  Lit root;
  /// Those that the file mentions, in rising order.
  std::vector<Var> variables = {};
  /// What c2d's header declares, or else the highest that is mentioned.
  Var variable_count = 0;
  bool has_header = false;
  /// Its lines are in an order in which `write_circuit` could have put them.
  bool has_own_layout = true;
};

/// Reads the format of d4 or of c2d. Throws FileError.
Nnf parse_nnf(std::string_view text, const Messages& messages);

/// It does not depend on blanks or line ends.
std::uint32_t checksum_of_circuit(std::string_view text);

}  // namespace quadrat::internal
