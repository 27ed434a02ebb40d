#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/formula.hpp"

namespace quadrat::internal {

/// An input or a gate of a GateBuilder, or its negation. The numbering is the builder's own.
using Signal = Lit;

inline constexpr Signal always = Signal::positive(0);
inline constexpr Signal never = ~always;

/// Builds a Boolean circuit and writes it as clauses, by Tseitin's encoding. Constants are folded
/// and equal gates are shared, and a gate that nothing uses gets no clauses. Above the limits on
/// variables and literals, its functions throw std::invalid_argument.
class GateBuilder {
 public:
  Signal input();

  Signal both(Signal a, Signal b);
  Signal either(Signal a, Signal b) { return ~both(~a, ~b); }
  Signal differ(Signal a, Signal b);
  Signal if_then_else(Signal condition, Signal then, Signal otherwise);
  Signal majority(Signal a, Signal b, Signal c);
  Signal all_of(std::span<const Signal> signals);
  Signal any_of(std::span<const Signal> signals);

  /// Adds clauses that hold just if all required signals do. `variables` has the signal that each
  /// variable of the formula stands for, and includes every input. Any further variable is a
  /// function of those, so the number of solutions is the circuit's.
  void write_clauses(std::span<const Signal> required, std::span<const Signal> variables,
                     Formula& formula) const;

 private:
  class ClauseWriter;

  enum class Kind : std::uint8_t { input, conjunction, parity, choice, majority };
  struct Gate {
    Kind kind = Kind::input;
    std::array<Signal, 3> inputs{always, always, always};

    bool operator==(const Gate&) const = default;
  };

  Signal append(const Gate& gate);
  Signal shared(const Gate& gate);
  Var& slot_of(const Gate& gate);

  /// Each comes after its inputs. The first is the constant.
  std::vector<Gate> gates_{Gate{}};
  /// A hash table of places in `gates_`, in which 0 marks a free slot.
  std::vector<Var> slots_;
};

}  // namespace quadrat::internal
