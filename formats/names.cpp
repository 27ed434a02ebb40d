#include "formats/names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <numeric>
#include <stdexcept>
#include <utility>
#include <vector>

#include "formats/bytes/wide_text.hpp"
#include "formats/networks/discrete_values.hpp"
#include "formats/printable.hpp"
#include "formats/quoting.hpp"
#include "formats/tokens.hpp"
#include "formats/words.hpp"

namespace quadrat::internal {
namespace {

// Beyond this length, a word that is not found is not compared with the names.
constexpr std::size_t longest_name_compared = 200;

/// Measures the character that `text` starts with, and gives 0 if that is not valid UTF-8.
std::size_t utf8_length(std::string_view text) {
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(text[i]); };
  const std::size_t length = std::countl_one(byte(0));
  if (length == 0) return 1;
  if (length == 1 || length > 4 || length > text.size()) return 0;
  char32_t code = byte(0) & 0x7fU >> length;
  for (std::size_t i = 1; i < length; ++i) {
    if (std::countl_one(byte(i)) != 1) return 0;
    code = code << 6U | (byte(i) & 0x3fU);
  }
  const char32_t least = length == 2 ? 0x80 : length == 3 ? 0x800 : 0x10000;
  const bool is_surrogate = code >= 0xd800 && code < 0xe000;
  return code >= least && code <= 0x10ffff && !is_surrogate ? length : 0;
}

/// Levenshtein's, with no regard to case.
std::size_t edit_distance(std::string_view first, std::string_view second) {
  std::vector<std::size_t> row(second.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (const char letter : first) {
    std::size_t diagonal = row[0]++;
    for (std::size_t i = 0; i < second.size(); ++i) {
      const std::size_t replaced = diagonal + (lower_case(letter) == lower_case(second[i]) ? 0 : 1);
      diagonal = std::exchange(row[i + 1], std::min({replaced, row[i] + 1, row[i + 1] + 1}));
    }
  }
  return row.back();
}

/// Whether a reader of samples would take it for something else.
bool needs_quotes(std::string_view name, bool is_indicator) {
  const bool opens_a_line = name == "c" || name == "s" || name == "v";
  const bool opens_like_number = name.find_first_of("0123456789") == 0 ||
                                 (name.starts_with('v') && name.find_first_of("+-0123456789") == 1);
  // An indicator's name has an equals sign, which no number has.
  const bool opens_like_another_form =
      name.find_first_of("+-[{") == 0 || (opens_like_number && !is_indicator);
  return opens_a_line || opens_like_another_form || Tokens(name).next() != name ||
         name.find_first_of("\",") != std::string_view::npos;
}

char32_t from_windows_1252(unsigned char byte) {
  // It differs from Latin-1 only in the bytes from 0x80 to 0x9f.
  constexpr std::u16string_view upper = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
  static_assert(upper.size() == 0x20);
  return byte >= 0x80 && byte < 0xa0 ? upper[byte - 0x80] : byte;
}

/// Samples from release 0.1.0 have those bytes spelt out as control characters, as in \xc2\x92.
std::string without_old_spelling(std::string name) {
  constexpr std::string_view start = "\\xc2\\x";
  for (std::size_t at = 0; (at = name.find(start, at)) != std::string::npos; ++at) {
    const std::string_view digits = std::string_view(name).substr(at + start.size(), 2);
    unsigned char byte = 0;
    std::from_chars(digits.data(), digits.data() + digits.size(), byte, 16);
    name.replace(at, start.size() + 2, utf8_of(from_windows_1252(byte)));
  }
  return name;
}

}  // namespace

std::string as_utf8(std::string_view bytes) {
  std::string text;
  while (!bytes.empty()) {
    const auto is_ascii = [](char byte) { return static_cast<unsigned char>(byte) < 0x80; };
    const std::string_view plain(bytes.begin(), std::ranges::find_if_not(bytes, is_ascii));
    text += plain;
    bytes.remove_prefix(plain.size());
    if (bytes.empty()) break;
    const std::size_t length = utf8_length(bytes);
    text += length > 0 ? bytes.substr(0, length) : utf8_of(from_windows_1252(bytes.front()));
    bytes.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return text;
}

std::string clean_name(std::string_view bytes) { return printable(as_utf8(bytes)); }

std::string excerpt(std::string_view text) {
  std::string line;
  for (const char byte : text) {
    const bool continues_character = std::countl_one(static_cast<unsigned char>(byte)) == 1;
    if (line.size() >= longest_excerpt + (continues_character ? 3 : 0))
      return clean_name(line) + " ...";
    const bool is_blank = byte == ' ' || (byte >= '\t' && byte <= '\r');
    if (!is_blank || (!line.empty() && line.back() != ' ')) line += is_blank ? ' ' : byte;
  }
  if (line.ends_with(' ')) line.pop_back();
  return clean_name(line);
}

NameIndex::NameIndex(const Formula& formula) : formula_(formula) {
  variables_.reserve(formula.names.size());
  for (const auto& [var, name] : formula.names) {
    if (const auto [entry, is_new] = variables_.try_emplace(name, var); !is_new) {
      entry->second.reset();
    }
  }
  for (const DiscreteVariable& each : formula.discrete_variables)
    discrete_.emplace(each.name, &each);
  if (!formula.words) return;
  for (const Word& word : *formula.words) words_.emplace(word.name, &word);
}

std::optional<Var> NameIndex::variable(std::string_view name) const {
  auto entry = variables_.find(name);
  if (entry == variables_.end() && name.size() <= longest_name_compared) {
    entry = variables_.find(without_old_spelling(std::string(name)));
  }
  return entry != variables_.end() ? entry->second : std::nullopt;
}

std::pair<const DiscreteVariable*, std::string> NameIndex::split_at_value(
    std::string_view text) const {
  if (discrete_.empty()) return {};
  const auto plain = [](std::string_view part) { return without_quotes(Tokens(part).rest()); };
  const std::string_view start = text.substr(0, longest_name_compared);
  for (std::size_t sign = 0; (sign = start.find('=', sign)) != std::string::npos; ++sign) {
    const auto entry = discrete_.find(plain(text.substr(0, sign)));
    if (entry != discrete_.end()) return {entry->second, plain(text.substr(sign + 1))};
  }
  return {};
}

std::optional<Lit> NameIndex::find(std::string_view word) const {
  for (const bool is_negated : {true, false}) {
    if (is_negated && !word.starts_with('-')) continue;
    const std::string name = clean_name(without_quotes(word.substr(is_negated ? 1 : 0)));
    if (const auto var = variable(name)) return Lit::of(*var, !is_negated);
    if (const auto [owner, value] = split_at_value(name); owner != nullptr) {
      if (const auto var = variable(owner->name + '=' + value)) return Lit::of(*var, !is_negated);
    }
    if (const std::size_t sign = name.find("!="); sign != std::string::npos) {
      const auto [owner, value] = split_at_value(std::string(name).erase(sign, 1));
      if (const auto var = owner != nullptr ? variable(owner->name + '=' + value) : std::nullopt)
        return Lit::of(*var, is_negated);
    }
  }
  return std::nullopt;
}

Lit NameIndex::literal(std::string_view word) const {
  if (const std::optional<Lit> lit = find(word)) return *lit;
  if (word.find_first_of("!~") == 0 && find(word.substr(1)))
    throw std::invalid_argument(
        fmt::format("a negation is written as in -{}", printable(word.substr(1))));
  if (word.starts_with('-') && !variables_.contains(word)) word.remove_prefix(1);
  throw std::invalid_argument(fault_of(without_quotes(word)));
}

std::string NameIndex::fault_of(std::string_view name) const {
  std::string clean = clean_name(name);
  if (variables_.contains(clean)) {
    return fmt::format("several variables are named '{}', so give a number instead", clean);
  }
  if (const auto entry = discrete_.find(clean); entry != discrete_.end()) {
    return fmt::format("the variable {} needs a value, as in {}", quote_name(clean),
                       word(entry->second->first));
  }
  if (const auto [owner, value] = split_at_value(clean); owner != nullptr)
    return unknown_value_text(*owner, value);
  if (!discrete_.empty()) clean.resize(std::min(clean.find('='), clean.size()));
  std::string message = "no variable is named " + quote_name(clean);
  if (clean.size() > longest_name_compared) return message;
  if (variables_.empty()) message += "; the formula has no lines such as 'c 12 NAME'";
  if (const std::string_view near = nearest(clean); !near.empty()) {
    message += fmt::format("; did you mean '{}'?", near);
  }
  return message;
}

std::optional<Word> NameIndex::find_word(std::string_view name) const {
  const std::string clean = clean_name(name);
  if (const auto entry = words_.find(clean); entry != words_.end()) return *entry->second;
  if (const auto entry = discrete_.find(clean); entry != discrete_.end())
    return Word{clean, entry->second->first, entry->second->size()};
  if (const std::optional<Var> var = variable(clean)) return Word{clean, *var, 1, true};
  return std::nullopt;
}

const DiscreteVariable* NameIndex::as_discrete(const Word& word) const {
  return word.is_boolean ? nullptr : owner_of(formula_, word.first);
}

std::vector<Lit> NameIndex::literals(std::string_view word) const {
  if (const std::optional<Lit> lit = find(word)) return {*lit};
  const std::string_view name = word.substr(0, word.rfind('='));
  const std::optional<Word> found = find_word(without_quotes(name));
  if (!found || as_discrete(*found) != nullptr) return {literal(word)};
  if (name == word) {
    throw std::invalid_argument(
        fmt::format("'{0}' is a bit-vector; give its value as in {0}=5, or name a bit as in {0}[0]",
                    found->name));
  }
  std::vector<Lit> literals;
  append_typed_value(literals, *found, word.substr(name.size() + 1));
  return literals;
}

std::string_view NameIndex::nearest(std::string_view name) const {
  std::string_view best;
  // Beyond this it is another word, unless it only lacks a prefix or a suffix.
  double least = 0.6;
  const auto compare = [&](std::string_view other) {
    if (other.size() > 10 * name.size()) return;
    const auto longer = static_cast<double>(std::max(name.size(), other.size()));
    double distance = static_cast<double>(edit_distance(name, other)) / longer;
    if (other.find(name) != std::string::npos) distance /= 2;
    if (distance < least) best = other;
    least = std::min(least, distance);
  };
  for (const auto& [var, other] : formula_.names) {
    if (owner_of(formula_, var) == nullptr) compare(other);
  }
  for (const DiscreteVariable& each : formula_.discrete_variables) compare(each.name);
  for (std::size_t place = 0; place < words_.size(); ++place)
    compare((*formula_.words)[place].name);
  return best;
}

std::string_view NameIndex::name(Var var) const {
  const auto entry = formula_.names.find(var);
  if (entry == formula_.names.end() || !variable(entry->second)) return {};
  return entry->second;
}

std::string NameIndex::word(Var var) const {
  const std::string_view own = name(var);
  if (own.empty()) return std::to_string(var + 1);
  return needs_quotes(own, owner_of(formula_, var) != nullptr) ? in_quotes(own) : std::string(own);
}

}  // namespace quadrat::internal
