#include "formats/smt/expressions.hpp"

#include "core/cancellation.hpp"
#include "formats/printable.hpp"

namespace quadrat::internal {

bool read_command(SmtTokens& tokens, SmtCommand& command) {
  command.lists.clear();
  std::vector<SExpression> items;
  // The places of the brackets that are still open.
  std::vector<std::size_t> openings;
  while (items.empty() || !openings.empty()) {
    throw_if_cancelled();
    const std::string_view token = tokens.next();
    if (token.empty() && items.empty()) return false;
    if (token.empty()) {
      throw SmtError{items.front().line, "the command is never closed; is the file cut off?"};
    }
    if (items.empty() && token != "(") {
      throw SmtError{tokens.line(), "expected '(', but found " + quote(token)};
    }
    if (token == "(") openings.push_back(items.size());
    if (token != ")") {
      items.push_back({token, tokens.line()});
      continue;
    }
    command.text = {items.front().token.begin(), token.end()};
    const auto inside = std::span(items).subspan(openings.back() + 1);
    items[openings.back()].first = command.lists.emplace_back(inside.begin(), inside.end()).data();
    items[openings.back()].size = inside.size();
    items.resize(openings.back() + 1);
    openings.pop_back();
  }
  static_cast<SExpression&>(command) = items.front();
  return true;
}

}  // namespace quadrat::internal
