#include "foreign_options.hpp"

#include <fmt/core.h>

#include <array>
#include <string_view>

#include "core/tokens.hpp"

namespace quadrat::internal {
namespace {

struct Advice {
  /// Between spaces.
  std::string_view options;
  std::string_view instead;
};

constexpr std::array table{
    Advice{" --input ", "name the file on its own"},
    Advice{" --ignore --recomp ", "use --project all"},
    Advice{" --log --debug --verbcls --verbanbcls --verbsamplercls ", "use -v for more detail"},
    Advice{" --kappa ", "use `quadrat sample --epsilon E`"},
    Advice{" --nosolext --forcesolextension ", "`quadrat sample --full` extends the samples"},
    Advice{" --withe --simplify --velimratio --emptyocc --arjuninc --arjundebug --debugarjun "
           "--bva --bve --simp --probe --gates --backward ",
           "--support METHOD chooses the preprocessing"},
    Advice{" --one ", "use --support simple"},
    Advice{" --maxc ", "`quadrat support --minimal` lifts the conflict limit"},
    Advice{" --elimtofile --renumber --dumpintercnf ", "use `quadrat simplify FILE -o OUT`"},
    Advice{" --sparse --detachxor --reusemodels --start ",
           "leave it out; --cells is the only choice in how cells are listed"}};

}  // namespace

std::optional<std::string> advice_on_foreign_option(std::span<const std::string> words) {
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string option = words[i].substr(0, words[i].find('='));
    const bool is_given_level = option == "-v" && i + 1 < words.size() && is_digits(words[i + 1]);
    if (is_given_level || (option.starts_with("-v") && is_digits(option.substr(2)))) {
      return "-v takes no number here: use --verb N, -q or -v";
    }
    if (!option.starts_with("--") || option.find(' ') != std::string::npos) continue;
    for (const auto& [options, instead] : table) {
      if (options.find(" " + option + " ") == std::string_view::npos) continue;
      return fmt::format("{} is an option of ApproxMC, UniGen or Arjun: {}", option, instead);
    }
  }
  return std::nullopt;
}

}  // namespace quadrat::internal
