#include <cstdint>

#include "formats/bif/bif_reader.hpp"
#include "network_checks.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace quadrat::internal;
  fuzz_network({reinterpret_cast<const char*>(data), size}, read_bif);
  return 0;
}
