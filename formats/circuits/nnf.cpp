#include "formats/circuits/nnf.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <cstdlib>
#include <stdexcept>
#include <utility>

#include "core/bits.hpp"
#include "core/cancellation.hpp"
#include "core/depth_first.hpp"
#include "core/formula.hpp"
#include "core/grouped.hpp"
#include "formats/bytes/text_file.hpp"
#include "formats/printable.hpp"
#include "formats/tokens.hpp"

namespace quadrat::internal {
namespace {

/// What the two formats share. Its functions throw std::invalid_argument about `line()`.
class NnfLines {
 public:
  explicit NnfLines(std::string_view text) : rest_(text), size_(text.size()) {}

  /// Steps to the next line that is no comment, and returns its first word, or nothing at the end.
  std::string_view next_line() {
    if (!words_.next().empty()) throw std::invalid_argument("the line goes on after its end");
    while (!rest_.empty()) {
      throw_if_cancelled();
      ++line_;
      words_ = Tokens(take_line(rest_));
      const std::string_view first = words_.next();
      if (!first.empty() && first != "c") return first;
    }
    words_ = Tokens("");
    return {};
  }
  std::size_t line() const { return line_; }
  void blame(std::size_t line) { line_ = line; }
  /// No file has more nodes.
  std::int64_t room() const { return static_cast<std::int64_t>(size_); }

  static std::int64_t number_in(std::string_view word, std::int64_t least, std::int64_t most,
                                std::string_view what) {
    const std::optional<std::int64_t> number = parse_integer(word);
    if (number && *number >= least && *number <= most) return *number;
    throw std::invalid_argument(
        word.empty() ? fmt::format("expected {}, but the line ends; is the file cut off?", what)
                     : fmt::format("expected {}, but found {}", what, quote(word)));
  }
  std::int64_t number(std::int64_t least, std::int64_t most, std::string_view what) {
    return number_in(words_.next(), least, most, what);
  }
  /// It gives nothing for a 0.
  std::optional<Lit> literal(std::int64_t most, std::string_view what) {
    const std::int64_t value = number(-most, most, what);
    if (value == 0) return std::nullopt;
    const Lit lit = Lit::from_dimacs(value);
    if (lit.var() >= is_mentioned_.size()) is_mentioned_.resize(lit.var() + 1);
    is_mentioned_.set(lit.var());
    return lit;
  }
  const Bits& is_mentioned() const { return is_mentioned_; }

 private:
  std::string_view rest_;
  std::size_t size_;
  Tokens words_{""};
  std::size_t line_ = 0;
  Bits is_mentioned_;
};

void read_c2d(NnfLines& lines, Nnf& nnf) {
  const std::size_t header = lines.line();
  const std::int64_t node_count = lines.number(1, INT64_MAX, "the number of nodes");
  lines.number(0, INT64_MAX, "the number of edges");
  nnf.variable_count =
      static_cast<Var>(lines.number(0, max_variable_count, "the number of variables"));
  nnf.has_header = true;
  std::vector<Lit> nodes;
  std::string kinds;
  std::vector<Lit> inputs;
  for (std::string_view kind; !(kind = lines.next_line()).empty(); kinds += kind) {
    if (kind == "L") {
      const auto lit = lines.literal(nnf.variable_count, "a literal within the header's variables");
      if (!lit) throw std::invalid_argument("0 is not a literal");
      nodes.push_back(*lit);
      continue;
    }
    if (kind != "A" && kind != "O")
      throw std::invalid_argument("expected L, A or O, but found " + quote(kind));
    const bool decides = kind == "O" && lines.number(0, max_variable_count,
                                                     "the variable that is decided, or 0") > 0;
    inputs.clear();
    for (auto left = lines.number(0, lines.room(), "the number of inputs"); left > 0; --left) {
      const auto input = lines.number(0, std::ssize(nodes) - 1, "the number of an earlier node");
      nnf.has_own_layout &= !decides || kinds[input] == 'A';
      inputs.push_back(nodes[input]);
    }
    nodes.push_back(kind == "A" ? nnf.gates.all_of(inputs) : nnf.gates.any_of(inputs));
  }
  if (std::ssize(nodes) != node_count) {
    lines.blame(header);
    throw std::invalid_argument(
        fmt::format("the header declares {} nodes, but the file has {}{}", node_count, nodes.size(),
                    std::ssize(nodes) < node_count ? "; is it cut off?" : ""));
  }
  nnf.has_own_layout &= kinds.back() != 'L';
  nnf.root = nodes.back();
}

/// Nodes and arcs may come in any order, and node 1 is the root.
class D4Reader {
 public:
  D4Reader(NnfLines& lines, Nnf& nnf) : lines_(lines), nnf_(nnf) {}

  void read(std::string_view first) {
    for (; !first.empty(); first = lines_.next_line())
      is_listed_kind(first) ? read_node(first.front()) : read_arc(first);
    for (const Arc& arc : arcs_) check(arc);
    if (nodes_.size() < 2 || nodes_[1].kind == '\0')
      throw std::invalid_argument("there is no node 1, the root");

    const Grouped<std::uint32_t> leaving(nodes_.size(), [&](auto emit) {
      for (std::uint32_t id = 0; id < arcs_.size(); ++id) emit(arcs_[id].from, id);
    });
    const auto children = [&](std::size_t node) {
      std::vector<std::size_t> targets;
      for (const std::uint32_t id : leaving[node]) targets.push_back(arcs_[id].to);
      return targets;
    };
    const auto finish = [&](std::size_t node) { build(nodes_[node], leaving[node]); };
    if (const auto cyclic = DepthFirst(nodes_.size()).visit(1, children, finish)) {
      lines_.blame(nodes_[*cyclic].line);
      throw std::invalid_argument("this node leads back to itself");
    }
    nnf_.root = nodes_[1].value;
  }

 private:
  struct Node {
    char kind = '\0';
    std::size_t line = 0;
    Lit value = {};
  };
  struct Arc {
    std::uint32_t from;
    std::uint32_t to;
    std::size_t line;
  };

  static bool is_listed_kind(std::string_view word) {
    return word.size() == 1 && word.find_first_of("oatf") == 0;
  }

  void read_node(char kind) {
    const std::size_t id = lines_.number(1, lines_.room(), "the number of a node");
    lines_.number(0, 0, "0");
    // Ours has its ORs, one constant, its ANDs, and only then the arcs.
    const char before = nodes_.empty() ? 'o' : nodes_.back().kind;
    nnf_.has_own_layout &= arcs_.empty() && (before == 'o') == (kind != 'a');
    if (id >= nodes_.size()) nodes_.resize(id + 1);
    if (nodes_[id].kind != '\0')
      throw std::invalid_argument(
          fmt::format("node {} is declared on line {} too", id, nodes_[id].line));
    nodes_[id] = {kind, lines_.line()};
  }

  void read_arc(std::string_view first) {
    const auto from =
        NnfLines::number_in(first, 1, lines_.room(), "o, a, t, f or the number of a node");
    const auto to = lines_.number(1, lines_.room(), "the number of a node");
    arcs_.push_back(
        {static_cast<std::uint32_t>(from), static_cast<std::uint32_t>(to), lines_.line()});
    inputs_.clear();
    while (const auto lit = lines_.literal(max_variable_count, "a literal or 0"))
      inputs_.push_back(*lit);
    literals_.add(inputs_);
  }

  void check(const Arc& arc) {
    for (const std::uint32_t id : {arc.from, arc.to}) {
      const char kind = id < nodes_.size() ? nodes_[id].kind : '\0';
      if (kind == 'o' || kind == 'a' || (kind != '\0' && id != arc.from)) continue;
      lines_.blame(arc.line);
      throw std::invalid_argument(
          fmt::format("node {} is {}", id,
                      kind == '\0' ? "not declared" : "a constant, so no arc can leave it"));
    }
  }

  void build(Node& node, std::span<const std::uint32_t> leaving) {
    const bool is_constant = node.kind == 't' || node.kind == 'f';
    if (!is_constant && leaving.empty()) {
      lines_.blame(node.line);
      throw std::invalid_argument("no arc leaves this node; is the file cut off?");
    }
    std::vector<Lit> branches;
    for (const std::uint32_t id : leaving) {
      inputs_.assign(literals_[id].begin(), literals_[id].end());
      inputs_.push_back(nodes_[arcs_[id].to].value);
      branches.push_back(nnf_.gates.all_of(inputs_));
    }
    const bool is_and = node.kind == 'a' || node.kind == 't';
    node.value = is_and ? nnf_.gates.all_of(branches) : nnf_.gates.any_of(std::move(branches));
  }

  NnfLines& lines_;
  Nnf& nnf_;
  std::vector<Node> nodes_;
  std::vector<Arc> arcs_;
  /// By arc.
  ClauseList literals_;
  std::vector<Lit> inputs_;
};

}  // namespace

Nnf parse_nnf(std::string_view text, const Messages& messages) {
  NnfLines lines(text);
  Nnf nnf;
  try {
    const std::string_view first = lines.next_line();
    first == "nnf" ? read_c2d(lines, nnf) : D4Reader(lines, nnf).read(first);
  } catch (const std::invalid_argument& fault) {
    messages.fail_at(std::max<std::size_t>(lines.line(), 1), fault.what());
  }
  for_each_set_bit(lines.is_mentioned(),
                   [&](std::size_t var) { nnf.variables.push_back(static_cast<Var>(var)); });
  if (!nnf.has_header) nnf.variable_count = static_cast<Var>(lines.is_mentioned().size());
  return nnf;
}

std::uint32_t checksum_of_circuit(std::string_view text) {
  std::string words;
  uLong checksum = 0;
  while (!text.empty()) {
    Tokens line(take_line(text));
    words.clear();
    for (auto word = line.next(); !word.empty(); word = line.next()) words.append(word) += ' ';
    if (words.empty() || words.starts_with("c ")) continue;
    checksum = crc32_z(checksum, reinterpret_cast<const Bytef*>(words.data()), words.size());
  }
  return static_cast<std::uint32_t>(checksum);
}

}  // namespace quadrat::internal
