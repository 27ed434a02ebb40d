#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "core/depth_first.hpp"
#include "formats/xml/xml_document.hpp"

namespace quadrat::internal {

/// Works out the numerical expressions of an Open-PSA file. Arithmetic is exact, and any other
/// function is rounded to a double. Its functions throw FileError.
class Probabilities {
 public:
  /// `parameters` has the place of each one's definition. Both must outlive it.
  Probabilities(XmlDocument& xml, const std::map<std::string, std::size_t>& parameters)
      : xml_(xml), parameters_(parameters), walk_(xml.size()) {}

  /// That of a <define-basic-event>.
  mpq_class of(const XmlElement& event);

 private:
  std::vector<std::size_t> operands_of(std::size_t place) const;
  mpq_class evaluate(const XmlElement& element, const std::vector<mpq_class>& operands);
  mpq_class fold(const XmlElement& element, const std::vector<mpq_class>& operands) const;
  double approximate(const XmlElement& element, const std::vector<double>& operands);
  void warn_once(bool& has_warned, const XmlElement& element, std::string_view text);

  XmlDocument& xml_;
  const std::map<std::string, std::size_t>& parameters_;
  DepthFirst walk_;
  std::map<std::size_t, mpq_class> values_;
  bool has_warned_of_time_ = false;
  bool has_warned_of_means_ = false;
  bool has_warned_of_units_ = false;
};

}  // namespace quadrat::internal
