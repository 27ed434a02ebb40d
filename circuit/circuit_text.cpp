#include "circuit/circuit_text.hpp"

#include <fmt/format.h>

#include <iterator>
#include <string>
#include <utility>
#include <vector>

#include "core/cancellation.hpp"

namespace quadrat::internal {
namespace {

using Node = Circuit::Node;

void append_number(std::string& text, std::int64_t number) {
  const fmt::format_int digits(number);
  text.append(digits.data(), digits.size());
}

void append_word(std::string& text, std::int64_t number) {
  text += ' ';
  append_number(text, number);
}

std::int64_t users_literal(Node node, const Formula& formula) {
  const Lit lit = Lit::from_index(node);
  return lit.renamed(formula.projected_variable(lit.var())).dimacs();
}

Compiled write_c2d(const Circuit& circuit, const Formula& formula) {
  Compiled result{circuit.is_empty() ? "O 0 0\n" : "", circuit.is_empty() ? 1U : 0U,
                  circuit.edge_count()};
  std::string& text = result.text;
  std::vector<std::int64_t> line_of(circuit.size(), -1);
  const auto end_line = [&](Node node) {
    text += '\n';
    line_of[node] = static_cast<std::int64_t>(result.nodes++);
  };
  for (Node gate = circuit.first_gate(); gate < circuit.size(); ++gate) {
    throw_if_cancelled();
    for (const Node input : circuit.inputs(gate)) {
      if (line_of[input] >= 0) continue;
      append_word(text += 'L', users_literal(input, formula));
      end_line(input);
    }
    append_word(text += circuit.is_choice(gate) ? "O 0" : "A", std::ssize(circuit.inputs(gate)));
    for (const Node input : circuit.inputs(gate)) append_word(text, line_of[input]);
    end_line(gate);
  }
  text.insert(0, fmt::format("nnf {} {} {}\n", result.nodes, result.edges, formula.variable_count));
  return result;
}

/// In this format literals stand only on the arcs that leave an OR.
class D4Writer {
 public:
  D4Writer(const Circuit& circuit, const Formula& formula)
      : circuit_(circuit), formula_(formula), targets_(circuit.size()), wrappers_(circuit.size()) {}

  Compiled write() && {
    const Id root = declare(circuit_.is_empty() ? 'f' : 'o');
    if (circuit_.is_empty()) return std::move(result_);
    truth_ = declare('t');
    for (Node gate = circuit_.first_gate(); gate < circuit_.size(); ++gate) {
      throw_if_cancelled();
      targets_[gate] = circuit_.is_choice(gate) ? add_choice(gate) : add_conjunction(gate);
    }
    add_arc_to_node(root, circuit_.root());
    result_.text += arcs_;
    return std::move(result_);
  }

 private:
  using Id = std::uint32_t;

  Id add_choice(Node gate) {
    const Id id = declare('o');
    for (const Node input : circuit_.inputs(gate)) add_arc_to_node(id, input);
    return id;
  }

  /// Without its literals.
  Id add_conjunction(Node gate) {
    std::vector<Id> factors;
    for (const Node input : circuit_.inputs(gate)) {
      if (!circuit_.is_literal(input)) factors.push_back(whole(input));
    }
    if (factors.size() <= 1) return factors.empty() ? truth_ : factors.front();
    const Id id = declare('a');
    for (const Id factor : factors) add_arc(id, factor, {});
    return id;
  }

  /// With its literals, which takes an OR of one arc.
  Id whole(Node gate) {
    if (circuit_.is_choice(gate)) return targets_[gate];
    if (wrappers_[gate] == 0) add_arc_to_node(wrappers_[gate] = declare('o'), gate);
    return wrappers_[gate];
  }

  void add_arc_to_node(Id from, Node node) {
    if (circuit_.is_literal(node)) return add_arc(from, truth_, {&node, 1});
    add_arc(from, targets_[node],
            circuit_.is_choice(node) ? std::span<const Node>() : circuit_.inputs(node));
  }

  void add_arc(Id from, Id to, std::span<const Node> with_literals_among) {
    append_number(arcs_, from);
    append_word(arcs_, to);
    for (const Node node : with_literals_among) {
      if (circuit_.is_literal(node)) append_word(arcs_, users_literal(node, formula_));
    }
    arcs_ += " 0\n";
    ++result_.edges;
  }

  Id declare(char kind) {
    const auto id = static_cast<Id>(++result_.nodes);
    append_word(result_.text += kind, id);
    result_.text += " 0\n";
    return id;
  }

  const Circuit& circuit_;
  const Formula& formula_;
  Compiled result_;
  std::string arcs_;
  Id truth_ = 0;
  std::vector<Id> targets_;
  std::vector<Id> wrappers_;
};

}  // namespace

Compiled write_circuit(const Circuit& circuit, const Formula& formula, CircuitFormat format) {
  Compiled result = format == CircuitFormat::c2d ? write_c2d(circuit, formula)
                                                 : D4Writer(circuit, formula).write();
  result.is_satisfiable = !circuit.is_empty();
  return result;
}

}  // namespace quadrat::internal
