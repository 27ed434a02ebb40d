#pragma once

#include <CLI/CLI.hpp>
#include <charconv>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "command_line.hpp"
#include "formats/printable.hpp"

namespace quadrat::internal {

// CLI11's own conversion reads "010" as 8, and lets "-1" wrap around.
template <class Number>
std::optional<Number> parse_number(std::string_view text) {
  Number number{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return number;
}

/// Declares a command's options, so that a wrong value gets a message that says what is expected.
class OptionList {
 public:
  template <class Value>
  using Names = std::vector<std::pair<std::string, Value>>;

  explicit OptionList(CLI::App& app) : app_(app) {}

  /// The same, but unless `is_used`, the help leaves out what is added to it.
  OptionList shown_if(bool is_used) const {
    OptionList list(app_);
    list.is_shown_ = is_shown_ && is_used;
    return list;
  }

  CLI::Option* add(const std::string& names, const std::string& value_name, const std::string& help,
                   const std::string& expected,
                   std::function<bool(const std::string&)> take) const {
    const auto take_or_refuse = [=, take = std::move(take)](const CLI::results_t& texts) {
      for (const std::string& text : texts) {
        if (take(text)) continue;
        throw UsageError(names.substr(names.find("--")) + " must be " + expected + ", not '" +
                         printable(text) + "'");
      }
      return true;
    };
    return listed(app_.add_option(names, take_or_refuse, help))->type_name(value_name)->take_last();
  }

  template <class Number, class Target>
  void add_number(const std::string& names, const std::string& value_name, Target& target,
                  const std::string& help, const std::string& expected,
                  bool (*accepts)(Number)) const {
    add(names, value_name, help, expected, [&target, accepts](const std::string& text) {
      const std::optional<Number> number = parse_number<Number>(text);
      if (number) target = *number;
      return number && accepts(*number);
    });
  }

  template <class Value, class Target>
  void add_choice(const std::string& name, Target& target, const std::string& help,
                  const Names<Value>& choices) const {
    std::string list;
    for (const auto& choice : choices) list += (list.empty() ? "" : "|") + choice.first;
    add(name, list, help, "one of " + list, [&target, choices](const std::string& text) {
      const auto choice = std::ranges::find(choices, text, &Names<Value>::value_type::first);
      if (choice != choices.end()) target = choice->second;
      return choice != choices.end();
    });
  }

  void add_flag(const std::string& names, bool& target, const std::string& help) const {
    listed(app_.add_flag(names, target, help));
  }

  void add_action(const std::string& names, std::function<void()> act,
                  const std::string& help) const {
    listed(app_.add_flag_callback(names, std::move(act), help));
  }

  void add_file(const std::string& name, std::string& target, const std::string& help) const {
    app_.add_option(name, target, help)->required();
  }

 private:
  CLI::Option* listed(CLI::Option* option) const { return is_shown_ ? option : option->group(""); }

  CLI::App& app_;
  bool is_shown_ = true;
};

}  // namespace quadrat::internal
