#include "formats/smt/signature.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "core/as_long.hpp"

namespace quadrat::internal {
namespace {

void check_sorts(Signature::Takes takes, std::span<const Sort> sorts) {
  using enum Signature::Takes;
  const auto expect = [](bool is_right, std::string_view wanted, const Sort& found) {
    if (is_right) return;
    throw std::invalid_argument(fmt::format("expected {}, but found {}", wanted, found.text()));
  };
  if (takes == array_first) {
    expect(sorts[0].index_width > 0, "an array", sorts[0]);
    const Sort index{sorts[0].index_width};
    return expect(sorts[1] == index, index.text(), sorts[1]);
  }
  if (takes == condition_first) {
    expect(sorts[0] == bool_sort, "Bool", sorts[0]);
    return check_sorts(equal_sorts, sorts.subspan(1));
  }
  for (const Sort& sort : sorts) {
    if (takes == booleans) expect(sort == bool_sort, "Bool", sort);
    if (takes == equal_widths || takes == any_widths)
      expect(sort.is_bit_vector(), "a bit-vector", sort);
    if (takes != any_widths && sort != sorts[0]) {
      throw std::invalid_argument(
          fmt::format("the sorts {} and {} are incompatible", sorts[0].text(), sort.text()));
    }
  }
}

}  // namespace

Sort Signature::result(std::span<const Sort> arguments, std::span<const mpz_class> indices) const {
  if (arguments.size() < least_arguments || arguments.size() > most_arguments) {
    throw std::invalid_argument(fmt::format("the number of arguments must be {}{}, but is {}",
                                            most_arguments == many ? "at least " : "",
                                            least_arguments, arguments.size()));
  }
  const std::size_t wanted = index_count == many ? arguments.size() + 1 : index_count;
  if (wanted > 0 && indices.size() != wanted) {
    throw std::invalid_argument(
        fmt::format("the number of indices must be {}, but is {}", wanted, indices.size()));
  }
  if (std::ranges::any_of(arguments, &Sort::is_foreign)) return {};
  check_sorts(takes, arguments);

  const bool picks_bits = gives == Gives::slice || gives == Gives::boolean;
  if (takes == Takes::equal_widths && wanted > 0 &&
      (indices.back() < 0 || indices[0] < indices.back() ||
       (picks_bits && indices[0] >= arguments[0].width))) {
    throw std::invalid_argument("the indices do not fit " + arguments[0].text());
  }
  mpz_class width = 1;
  switch (gives) {
    case Gives::boolean:
      return bool_sort;
    case Gives::last_sort:
      return arguments.back();
    case Gives::element:
      return {arguments[0].width, arguments[0].is_boolean};
    case Gives::total_width:
      width = 0;
      for (const Sort& sort : arguments) width += sort.width;
      break;
    case Gives::extension:
      width = indices[0] + arguments[0].width;
      break;
    case Gives::repetition:
      width = indices[0] * arguments[0].width;
      break;
    case Gives::slice:
      width = indices[0] - indices[1] + 1;
      break;
    case Gives::bit:
      break;
  }
  return {static_cast<Var>(width < 1 || width > as_long(max_word_width) ? max_word_width + 1
                                                                        : width.get_si())};
}

}  // namespace quadrat::internal
