#include "stray_words.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <vector>

#include "command_options.hpp"
#include "formats/printable.hpp"

namespace quadrat::internal {

std::string advice_on_stray_words(const CLI::App& app, const std::string& input) {
  std::vector<std::string> strays = app.remaining(true);
  std::erase(strays, "--");
  const std::string stray = strays.empty() ? "--" : strays.front();
  if (app.get_subcommands().empty()) return fmt::format("{} is not expected", quote(stray));
  const CLI::App* const command = app.get_subcommands().front();

  if (stray.starts_with('-')) {
    const std::string option = stray.substr(0, stray.starts_with("--") ? stray.find('=') : 2);
    const std::optional<std::string> owner = first_command_with(option);
    if (owner && command->get_option_no_throw(option) == nullptr) {
      return fmt::format("{} is an option of `{}`, not of `{}`", option, *owner,
                         command->get_name());
    }
  } else if (input != "-" && access(input.c_str(), F_OK) != 0) {
    return fmt::format("{} is neither a command nor a file", quote(input));
  }
  return fmt::format("`{}` does not expect {}", command->get_name(), quote(stray));
}

}  // namespace quadrat::internal
