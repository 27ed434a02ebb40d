#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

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

}  // namespace quadrat::internal
