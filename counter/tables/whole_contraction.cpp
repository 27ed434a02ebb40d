#include "counter/tables/whole_contraction.hpp"

#include <algorithm>
#include <stdexcept>

#include "core/product.hpp"

namespace quadrat::internal {
namespace {

constexpr std::size_t bits_of_a_modulus = 30;

/// `convert` turns a whole number into one of the arithmetic's.
template <class Arithmetic, class Number = typename Arithmetic::Number>
Number add_up_slices(TensorStore<Number>& store, const Arithmetic& arithmetic, auto convert,
                     const FactorGraph& graph, const WholeEntries& entries, std::uint64_t first,
                     std::uint64_t end) {
  using Step = ContractionPlan::Step;
  Number total{};
  for (std::uint64_t slice = first; slice < end; ++slice) {
    store.run_slice(slice, [&](const Step& step) {
      if (step.kind == Step::Kind::read_total) {
        arithmetic.add(total, store[step.left].front());
      } else if (step.kind != Step::Kind::load) {
        store.contract(step, arithmetic);
      } else if (step.left == ContractionPlan::none) {
        store[step.out].front() = convert(1);
      } else {
        const std::vector<mpz_class>& source = entries.of_source[graph.factors[step.left].source];
        std::ranges::transform(store.places_for(step), store[step.out].begin(),
                               [&](std::uint32_t place) { return convert(source[place]); });
      }
      return true;
    });
  }
  return total;
}

}  // namespace

WholeEntries::WholeEntries(const FactorGraph& graph) : of_source(graph.sources.size()) {
  std::vector<mpz_class> denominators(graph.sources.size(), 1);
  Product<mpz_class> product;
  for (const FactorGraph::Factor& factor : graph.factors) {
    throw_if_cancelled();
    mpz_class& common = denominators[factor.source];
    if (std::vector<mpz_class>& whole = of_source[factor.source]; whole.empty()) {
      const TableEntries& source = graph.source_of(factor);
      const std::vector<mpq_class> exact = source.exact(0, source.size());
      for (const mpq_class& entry : exact) common = lcm(common, entry.get_den());
      for (const mpq_class& entry : exact)
        whole.emplace_back(entry.get_num() * (common / entry.get_den()));
    }
    if (common != 1) product.multiply_by(common);
  }
  unit = mpq_class(1, product.value());
}

mpz_class WholeContraction::run(std::uint64_t first_slice, std::uint64_t end,
                                std::uint32_t modulus) {
  if (modulus == 0) {
    TensorStore<mpz_class> store(graph_, plan_, processors_);
    const auto keep = [](const mpz_class& whole) { return whole; };
    return add_up_slices(store, PlainArithmetic<mpz_class>(), keep, graph_, entries_, first_slice,
                         end);
  }
  if (!residues_) residues_.emplace(graph_, plan_, processors_);
  residues_->begin_again();
  const ModularArithmetic arithmetic(modulus);
  const auto reduce = [&](const mpz_class& whole) { return arithmetic.from(whole); };
  return arithmetic.residue_of(
      add_up_slices(*residues_, arithmetic, reduce, graph_, entries_, first_slice, end));
}

std::size_t ChineseRemainder::moduli_needed(const mpz_class& width) {
  return (mpz_sizeinbase(width.get_mpz_t(), 2) - 1) / bits_of_a_modulus + 1;
}

std::vector<std::uint32_t> ChineseRemainder::moduli_for(const mpz_class& width) {
  std::vector<std::uint32_t> moduli;
  for (mpz_class prime = 1U << bits_of_a_modulus; moduli.size() < moduli_needed(width);) {
    throw_if_cancelled();
    mpz_nextprime(prime.get_mpz_t(), prime.get_mpz_t());
    if ((prime >> 31U) != 0)
      throw std::length_error("the count has more bits than there are primes");
    moduli.push_back(static_cast<std::uint32_t>(prime.get_ui()));
  }
  return moduli;
}

void ChineseRemainder::add(const mpz_class& residue, std::uint32_t modulus) {
  const mpz_class wide_modulus = modulus;
  mpz_class steps = product_ % wide_modulus;
  if (mpz_invert(steps.get_mpz_t(), steps.get_mpz_t(), wide_modulus.get_mpz_t()) == 0)
    throw std::logic_error("two moduli have a common factor");
  steps *= residue - number_ % wide_modulus;
  number_ += product_ * mpz_fdiv_ui(steps.get_mpz_t(), modulus);
  product_ *= modulus;
}

}  // namespace quadrat::internal
