#include "formats/aiger/aiger_reader.hpp"

#include <fmt/format.h>

#include <array>
#include <numeric>
#include <stdexcept>
#include <unordered_map>
#include <utility>

#include "core/depth_first.hpp"
#include "formats/bytes/text_file.hpp"
#include "formats/messages.hpp"
#include "formats/names.hpp"
#include "formats/printable.hpp"
#include "formats/tokens.hpp"

namespace quadrat::internal {
namespace {

// Each gets a name, and the binary form declares inputs without a byte for any.
constexpr std::uint64_t most_aiger_inputs = 5'000'000;

class AigerReader {
 public:
  explicit AigerReader(ByteSource& source)
      : messages_(source.name()), text_(read_whole(source)), rest_(text_) {}

  FormulaFile read() && {
    try {
      read_header();
      read_inputs();
      const std::vector<Use> outputs = read_uses(outputs_ + bad_states_, "an output");
      const std::vector<Use> constraints = read_uses(constraints_, "a constraint");
      for (std::uint64_t gate = 0; gate < ands_; ++gate) read_and(gate);
      formula_.variable_count = static_cast<Var>(inputs_ + latches_ + outputs.size());
      read_names();
      build_gates();
      for (const Use& output : outputs) {
        const auto var = static_cast<Var>(inputs_ + latches_ + formula_.outputs.size());
        formula_.gates.define(formula_.outputs.emplace_back(var), value_of(output));
      }
      for (const Use& constraint : constraints) {
        formula_.require(value_of(constraint),
                         {constraint.line, fmt::format("the constraint {}", constraint.literal)});
      }
    } catch (const std::invalid_argument& fault) {
      messages_.fail_at(line_, fault.what());
    }
    if (!formula_.outputs.empty()) {
      formula_.projection = formula_.all_variables();
      formula_.projection->resize(inputs_ + latches_);
    }
    formula_.is_known_by_names = true;
    return {std::move(formula_), {}};
  }

 private:
  /// A literal of the file, and where it stands.
  struct Use {
    std::uint64_t literal;
    std::size_t line;
  };
  /// The constant, an input, a latch or an AND.
  struct Node {
    Lit value;
    std::vector<Use> inputs = {};
  };

  /// The numbers of the next line.
  std::vector<std::uint64_t> read_numbers(Tokens words, std::size_t least, std::size_t most,
                                          std::string_view what) const {
    std::vector<std::uint64_t> numbers;
    for (; is_digits(words.peek()) && numbers.size() < most;)
      numbers.push_back(*parse_integer(words.next()));
    if (numbers.size() >= least && words.peek().empty()) return numbers;
    if (words.peek().empty() && rest_.empty())
      throw std::invalid_argument(
          fmt::format("expected {}, but the file ends; is it cut off?", what));
    throw std::invalid_argument(
        fmt::format("expected {}, but found {}", what,
                    words.peek().empty() ? "too few numbers" : quote(words.peek())));
  }

  Tokens next_line() {
    ++line_;
    if (!is_binary_) {
      Tokens words(take_line(rest_));
      for (; words.peek().empty() && !rest_.empty(); ++line_) words = Tokens(take_line(rest_));
      return words;
    }
    const std::string_view line = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
    return Tokens(line);
  }

  void read_header() {
    is_binary_ = rest_.starts_with("aig");
    Tokens words = next_line();
    if (is_binary_ && words.rest().ends_with('\r'))
      throw std::invalid_argument(
          "the line ends of this binary file have been changed, which destroys it");
    constexpr std::string_view form = "'aag M I L O A' or 'aig M I L O A'";
    if (!words.skip(is_binary_ ? "aig" : "aag"))
      throw std::invalid_argument(fmt::format("expected {}", form));
    std::vector<std::uint64_t> sizes = read_numbers(words, 5, 9, form);
    sizes.resize(9);
    if (*std::ranges::max_element(sizes) > max_variable_count / 4 ||
        sizes[1] + sizes[2] > most_aiger_inputs) {
      throw std::invalid_argument(
          fmt::format("the circuit is above the limit of {} gates or {} inputs",
                      max_variable_count / 4, most_aiger_inputs));
    }
    std::tie(highest_, inputs_, latches_, outputs_, ands_, bad_states_, constraints_) =
        std::tuple(sizes[0], sizes[1], sizes[2], sizes[3], sizes[4], sizes[5], sizes[6]);
    if (sizes[7] + sizes[8] > 0)
      throw std::invalid_argument(
          "justice and fairness properties are not supported, since they speak of endless runs");
    if (inputs_ + latches_ + ands_ > highest_)
      throw std::invalid_argument("M is below the number of inputs, latches and ANDs");
  }

  void declare(std::uint64_t literal, Node node) {
    if (literal % 2 != 0 || literal < 2 || literal / 2 > highest_)
      throw std::invalid_argument(fmt::format("expected an even literal from 2 to {}, but found {}",
                                              2 * highest_, literal));
    if (!places_.try_emplace(literal / 2, nodes_.size()).second)
      throw std::invalid_argument(fmt::format("the literal {} is defined twice", literal));
    nodes_.push_back(std::move(node));
  }

  // A latch's next and first values say nothing about one step from any state.
  void read_inputs() {
    for (Var var = 0; var < inputs_ + latches_; ++var) {
      const std::size_t own = is_binary_ ? 0 : 1;
      std::vector<std::uint64_t> numbers;
      if (var >= inputs_) {
        numbers = read_numbers(next_line(), own + 1, own + 2, "a latch");
      } else if (!is_binary_) {
        numbers = read_numbers(next_line(), 1, 1, "an input");
      }
      declare(is_binary_ ? 2 * (var + 1) : numbers[0], {Lit::positive(var)});
    }
  }

  std::vector<Use> read_uses(std::uint64_t count, std::string_view what) {
    std::vector<Use> uses;
    while (uses.size() < count) {
      const std::uint64_t literal = read_numbers(next_line(), 1, 1, what)[0];
      uses.push_back({literal, line_});
    }
    return uses;
  }

  void read_and(std::uint64_t gate) {
    if (!is_binary_) {
      const std::vector<std::uint64_t> numbers = read_numbers(next_line(), 3, 3, "an AND");
      return declare(numbers[0], {{}, {{numbers[1], line_}, {numbers[2], line_}}});
    }
    const std::uint64_t literal = 2 * (inputs_ + latches_ + gate + 1);
    const std::uint64_t first = subtract_delta(literal);
    declare(literal, {{}, {{first, line_ + 1}, {subtract_delta(first), line_ + 1}}});
  }

  /// The binary form gives differences, seven bits to a byte.
  std::uint64_t subtract_delta(std::uint64_t literal) {
    std::uint64_t delta = 0;
    for (unsigned shift = 0; shift < 35; shift += 7) {
      if (rest_.empty())
        throw std::invalid_argument("the file ends among its ANDs; is it cut off?");
      const auto byte = static_cast<unsigned char>(rest_.front());
      rest_.remove_prefix(1);
      delta |= std::uint64_t{byte & 0x7fU} << shift;
      if (byte < 0x80 && delta <= literal) return literal - delta;
      if (byte < 0x80) break;
    }
    throw std::invalid_argument("the ANDs that follow this line are damaged");
  }

  void read_names() {
    struct Section {
      char letter;
      std::uint64_t size;
    };
    const std::array<Section, 5> sections{{{'i', inputs_},
                                           {'l', latches_},
                                           {'o', outputs_},
                                           {'b', bad_states_},
                                           {'c', constraints_}}};
    Var var = 0;
    for (const auto& [letter, size] : std::span(sections).first(4)) {
      for (std::uint64_t place = 0; place < size; ++place)
        formula_.names.emplace_hint(formula_.names.end(), var++,
                                    fmt::format("{}{}", letter, place));
    }
    while (!rest_.empty()) {
      Tokens words = next_line();
      const std::string_view symbol = words.next();
      if (symbol == "c") return;
      if (symbol.empty()) continue;
      const auto* const section = std::ranges::find(sections, symbol.front(), &Section::letter);
      const auto place = static_cast<std::uint64_t>(
          is_digits(symbol.substr(1)) ? *parse_integer(symbol.substr(1)) : -1);
      if (section == sections.end() || place >= section->size) {
        throw std::invalid_argument(
            fmt::format("expected a symbol such as 'i0 clock', or 'c', but found {}; are the "
                        "header's numbers right?",
                        quote(symbol)));
      }
      const std::uint64_t first = std::transform_reduce(sections.begin(), section, std::uint64_t{0},
                                                        std::plus(), std::mem_fn(&Section::size));
      if (section->letter != 'c' && !words.peek().empty())
        formula_.names[static_cast<Var>(first + place)] = clean_name(words.rest());
    }
  }

  std::size_t place_of(const Use& use) const {
    const auto entry = places_.find(use.literal / 2);
    if (entry != places_.end()) return entry->second;
    messages_.fail_at(use.line, fmt::format("the literal {} is not defined", use.literal));
  }

  Lit value_of(const Use& use) const {
    const Lit value = nodes_[place_of(use)].value;
    return use.literal % 2 == 0 ? value : ~value;
  }

  void build_gates() {
    const auto children = [&](std::size_t place) {
      std::vector<std::size_t> places;
      for (const Use& input : nodes_[place].inputs) places.push_back(place_of(input));
      return places;
    };
    const auto build = [&](std::size_t place) {
      auto& [value, inputs] = nodes_[place];
      if (!inputs.empty())
        value = formula_.gates.all_of({value_of(inputs[0]), value_of(inputs[1])});
    };
    DepthFirst walk(nodes_.size());
    for (std::size_t place = 0; place < nodes_.size(); ++place) {
      if (const auto cyclic = walk.visit(place, children, build))
        messages_.fail_at(nodes_[*cyclic].inputs[0].line, "this AND depends on itself");
    }
  }

  Messages messages_;
  std::string text_;
  std::string_view rest_;
  std::size_t line_ = 0;
  bool is_binary_ = false;
  // The header's numbers.
  std::uint64_t highest_ = 0;
  std::uint64_t inputs_ = 0;
  std::uint64_t latches_ = 0;
  std::uint64_t outputs_ = 0;
  std::uint64_t ands_ = 0;
  std::uint64_t bad_states_ = 0;
  std::uint64_t constraints_ = 0;

  std::vector<Node> nodes_{{~Netlist::truth}};
  /// In `nodes_`, by the file's variables.
  std::unordered_map<std::uint64_t, std::size_t> places_{{0, 0}};
  Formula formula_;
};

}  // namespace

bool is_aiger(std::string_view start) {
  while (!start.empty()) {
    const std::string_view word = Tokens(take_line(start)).next();
    if (!word.empty()) return word == "aag" || word == "aig";
  }
  return false;
}

FormulaFile read_aiger(ByteSource& source, const ReadRequest& /*request*/) {
  return AigerReader(source).read();
}

}  // namespace quadrat::internal
