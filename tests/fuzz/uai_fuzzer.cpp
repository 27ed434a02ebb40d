#include <cstdint>

#include "formats/tokens.hpp"
#include "formats/uai/uai_reader.hpp"
#include "network_checks.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace quadrat::internal;
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  // Naming millions of values would take all the fuzzer's time.
  for (std::string_view rest = bytes; !rest.empty();) {
    Tokens words(take_line(rest));
    for (auto word = words.next(); !word.empty(); word = words.next()) {
      const std::int64_t number = parse_integer(word).value_or(0);
      if (number > 1000 && number < 10'000'000) return -1;
    }
  }
  fuzz_network(bytes, read_uai);
  return 0;
}
