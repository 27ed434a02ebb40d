#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "formats/bytes/byte_source.hpp"
#include "formats/messages.hpp"

namespace quadrat::internal {

/// The name of the root element, if the text begins as XML does, and otherwise nothing.
std::string_view xml_root_name(std::string_view start);

struct XmlElement {
  std::string name;
  std::size_t line;
  std::vector<std::pair<std::string, std::string>> attributes = {};
  /// Their places in the document.
  std::vector<std::size_t> children = {};
  /// All that stands directly in it.
  std::string text = {};

  std::optional<std::string_view> attribute(std::string_view key) const;
};

/// A whole XML file, read by Expat. It refuses declarations of entities and links to other files.
/// Its functions throw FileError.
class XmlDocument : public Messages {
 public:
  /// The root must be one of `roots`. The `ignored` elements are left out, with all that they hold.
  /// Both lists have a space before and after each name.
  XmlDocument(ByteSource& source, std::string_view roots, std::string_view ignored);

  /// Each element comes before those that it holds, so the first is the root.
  const XmlElement& operator[](std::size_t place) const { return elements_[place]; }
  std::size_t size() const { return elements_.size(); }

  std::string_view required(const XmlElement& element, std::string_view key) const;
  /// The attribute `name`, as a clean name.
  std::string name_of(const XmlElement& element) const;
  /// It is false if it is missing.
  bool flag(const XmlElement& element, std::string_view key) const;
  void require_children(const XmlElement& element, std::size_t least, std::size_t most) const;
  /// Whether the element has this name. It must then have so many children.
  bool is(const XmlElement& element, std::string_view name, std::size_t least,
          std::size_t most) const {
    if (element.name == name) require_children(element, least, most);
    return element.name == name;
  }
  /// Says that the element is not supported `where`, as in "in a rule".
  [[noreturn]] void refuse(const XmlElement& element, std::string_view where) const;

 private:
  std::vector<XmlElement> elements_;
};

}  // namespace quadrat::internal
