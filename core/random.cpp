#include "core/random.hpp"

#include <boost/random/seed_seq.hpp>
#include <boost/random/uniform_int_distribution.hpp>

#include "core/as_long.hpp"

namespace quadrat::internal {
namespace {

boost::random::mt19937_64 seeded_engine(const StreamKey& key, std::uint64_t index) {
  const auto low = [](std::uint64_t word) { return static_cast<std::uint32_t>(word); };
  boost::random::seed_seq sequence{
      low(key.seed), low(key.seed >> 32U), static_cast<std::uint32_t>(key.purpose),
      key.attempt,   low(index),           low(index >> 32U)};
  return boost::random::mt19937_64(sequence);
}

}  // namespace

RandomStream::RandomStream(const StreamKey& key, std::uint64_t index)
    : engine_(seeded_engine(key, index)) {}

RandomStream RandomStream::branch() {
  const std::uint64_t seed = word();
  return {{.seed = seed}, word()};
}

std::uint64_t RandomStream::below(std::uint64_t bound) {
  return boost::random::uniform_int_distribution<std::uint64_t>(0, bound - 1)(engine_);
}

mpz_class RandomStream::below(const mpz_class& bound) {
  const std::size_t bits = mpz_sizeinbase(bound.get_mpz_t(), 2);
  while (true) {
    mpz_class number;
    for (std::size_t drawn = 0; drawn < bits; drawn += 64)
      number = (number << 64) + as_long(word());
    mpz_fdiv_r_2exp(number.get_mpz_t(), number.get_mpz_t(), bits);
    if (number < bound) return number;
  }
}

Bits RandomStream::bits(std::size_t count) {
  Bits bits;
  bits.reserve(count);
  while (bits.size() < count) bits.append(word());
  bits.resize(count);
  return bits;
}

// Asks whether a uniform real is below target / total, and draws only as many digits as that takes.
bool RandomStream::picks_first(const mpz_class& first, const mpz_class& second,
                               std::uint64_t next_word) {
  const mpz_class total = first + second;
  for (mpz_class target = first;; next_word = word()) {
    target <<= 64;
    mpz_submul_ui(target.get_mpz_t(), total.get_mpz_t(), next_word);
    if (target <= 0) return false;
    if (target >= total) return true;
  }
}

}  // namespace quadrat::internal
