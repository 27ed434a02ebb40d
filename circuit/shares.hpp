#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

#include "core/literal.hpp"
#include "core/wide_float.hpp"
#include "quadrat/results.hpp"

namespace quadrat::internal {

/// The part of the total weight that has some variable true.
struct Share {
  WideFloat value;
  bool is_all = false;
};

/// Rounding must not make a variable look fixed, nor a fixed one look free.
inline void add_share(Marginals& marginals, Share share) {
  using Limits = std::numeric_limits<double>;
  const double rounded = share.value.to_double();
  const double least = share.value.is_zero() ? 0 : Limits::denorm_min();
  if (least > 0 && rounded < Limits::min())
    marginals.tiny_shares.emplace(marginals.shares.size(), share.value.to_mpf());
  marginals.shares.push_back(share.is_all ? 1
                                          : std::clamp(rounded, least, std::nextafter(1.0, 0.0)));
}

/// Keeps the shares of some variables. Both lists are in rising order.
inline Marginals shares_among(const Marginals& found, std::span<const Var> all,
                              std::span<const Var> chosen) {
  Marginals own{{}, found.is_exact, found.samples};
  for (const Var var : chosen) {
    const std::size_t place = std::ranges::lower_bound(all, var) - all.begin();
    if (const auto tiny = found.tiny_shares.find(place); tiny != found.tiny_shares.end())
      own.tiny_shares.emplace(own.shares.size(), tiny->second);
    own.shares.push_back(found.shares[place]);
    own.variables.push_back(static_cast<int>(var) + 1);
  }
  return own;
}

}  // namespace quadrat::internal
