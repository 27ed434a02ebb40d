#include "formats/xml/xml_document.hpp"

#include <expat.h>
#include <fmt/format.h>

#include <algorithm>
#include <exception>
#include <memory>
#include <new>

#include "core/cancellation.hpp"
#include "formats/bytes/text_file.hpp"
#include "formats/names.hpp"
#include "formats/printable.hpp"
#include "formats/tokens.hpp"

namespace quadrat::internal {
namespace {

/// XML allows nothing before its declaration, and no DOS mark at its end.
std::string_view without_margins(std::string_view text, std::size_t& lines_cut) {
  std::string_view rest = text;
  while (!rest.empty()) {
    const std::string_view word = Tokens(take_line(rest)).next();
    if (!word.empty()) {
      text.remove_prefix(word.data() - text.data());
      break;
    }
    ++lines_cut;
  }
  return text.substr(0, text.find_last_not_of('\x1a') + 1);
}

class ExpatReader {
 public:
  ExpatReader(const Messages& messages, std::string_view ignored, std::vector<XmlElement>& elements)
      : messages_(messages), ignored_(ignored), elements_(elements) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), handler<&ExpatReader::start>, handler<&ExpatReader::end>);
    XML_SetCharacterDataHandler(parser_.get(), handler<&ExpatReader::add_text>);
    XML_SetStartDoctypeDeclHandler(parser_.get(), handler<&ExpatReader::check_doctype>);
  }

  void read(std::string_view text) {
    text = without_margins(text, lines_cut_);
    do {
      throw_if_cancelled();
      // Expat may scan an unfinished tag again for each piece, so the pieces are large.
      const std::string_view piece = text.substr(0, std::size_t{32} << 20U);
      text.remove_prefix(piece.size());
      const XML_Status status = XML_Parse(parser_.get(), piece.data(),
                                          static_cast<int>(piece.size()), text.empty() ? 1 : 0);
      if (failure_) std::rethrow_exception(failure_);
      if (status != XML_STATUS_OK) fail_as_expat_did();
    } while (!text.empty());
  }

 private:
  /// No exception may pass through Expat.
  template <auto Method, class... Arguments>
  static void handler(void* data, Arguments... arguments) {
    auto& self = *static_cast<ExpatReader*>(data);
    try {
      if (!self.failure_) (self.*Method)(arguments...);
    } catch (...) {
      self.failure_ = std::current_exception();
      XML_StopParser(self.parser_.get(), XML_FALSE);
    }
  }

  std::size_t line() const {
#if XML_MAJOR_VERSION > 2 || XML_MINOR_VERSION >= 9
    return lines_cut_ + XML_GetCurrentLineNumber64(parser_.get());
#else
    return lines_cut_ + XML_GetCurrentLineNumber(parser_.get());
#endif
  }

  void start(const char* name, const char** attributes) {
    if (depth_ignored_ > 0 || (!open_.empty() && is_listed(name, ignored_))) {
      ++depth_ignored_;
      return;
    }
    if (!open_.empty()) elements_[open_.back()].children.push_back(elements_.size());
    open_.push_back(elements_.size());
    XmlElement& element = elements_.emplace_back(XmlElement{name, line()});
    for (; *attributes != nullptr; attributes += 2)
      element.attributes.emplace_back(attributes[0], attributes[1]);
  }

  void end(const char* /*name*/) {
    if (depth_ignored_ > 0) {
      --depth_ignored_;
    } else {
      open_.pop_back();
    }
  }

  void add_text(const char* text, int length) {
    if (depth_ignored_ == 0) elements_[open_.back()].text.append(text, length);
  }

  // With either, a reference to an entity could be dropped in silence, or expand without bound.
  void check_doctype(const char* /*name*/, const char* link, const char* /*public_id*/,
                     int has_declarations) {
    if (link == nullptr && has_declarations == 0) return;
    messages_.fail_at(
        line(), "a DOCTYPE with declarations, entities or a link is not supported; remove it");
  }

  [[noreturn]] void fail_as_expat_did() const {
    const XML_Error error = XML_GetErrorCode(parser_.get());
    if (error == XML_ERROR_NO_MEMORY) throw std::bad_alloc();
    if (error == XML_ERROR_NO_ELEMENTS || error == XML_ERROR_UNCLOSED_TOKEN)
      messages_.fail_at(line(), "the XML ends before its last closing tag; is the file cut off?");
    messages_.fail_at(line(), fmt::format("the XML is faulty: {}", XML_ErrorString(error)));
  }

  const Messages& messages_;
  std::string_view ignored_;
  std::vector<XmlElement>& elements_;
  // The text has been decoded, whatever its declaration says.
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_{XML_ParserCreate("UTF-8"),
                                                                  XML_ParserFree};
  std::vector<std::size_t> open_;
  std::size_t depth_ignored_ = 0;
  std::size_t lines_cut_ = 0;
  std::exception_ptr failure_;
};

}  // namespace

std::string_view xml_root_name(std::string_view start) {
  if (!opens_with(start, "<")) return {};
  for (std::size_t at = 0; (at = start.find('<', at)) != std::string_view::npos;) {
    const std::string_view tag = start.substr(++at);
    if (tag.starts_with("!--")) {
      at = start.find("-->", at);
    } else if (!tag.starts_with('?') && !tag.starts_with('!')) {
      return tag.substr(0, tag.find_first_of(" \t\r\n/>"));
    }
  }
  return {};
}

std::optional<std::string_view> XmlElement::attribute(std::string_view key) const {
  const auto found = std::ranges::find(
      attributes, key, [](const auto& each) -> std::string_view { return each.first; });
  return found != attributes.end() ? std::optional<std::string_view>(found->second) : std::nullopt;
}

XmlDocument::XmlDocument(ByteSource& source, std::string_view roots, std::string_view ignored)
    : Messages(source.name()) {
  ExpatReader(*this, ignored, elements_).read(as_utf8(read_whole(source)));
  const XmlElement& root = elements_.front();
  if (is_listed(root.name, roots)) return;
  fail_at(root.line, fmt::format("expected <{}> as the root, but found {}", Tokens(roots).next(),
                                 quote_name(clean_name(root.name))));
}

std::string_view XmlDocument::required(const XmlElement& element, std::string_view key) const {
  const std::string_view value = element.attribute(key).value_or("");
  if (value.empty()) fail_at(element.line, fmt::format("<{}> needs a {}", element.name, key));
  return value;
}

std::string XmlDocument::name_of(const XmlElement& element) const {
  return clean_name(required(element, "name"));
}

bool XmlDocument::flag(const XmlElement& element, std::string_view key) const {
  const std::string_view value = Tokens(element.attribute(key).value_or("false")).rest();
  if (is_keyword(value, "true") || value == "1") return true;
  if (is_keyword(value, "false") || value == "0") return false;
  fail_at(element.line, fmt::format("{} must be true or false, not {}", key, quote(value)));
}

void XmlDocument::require_children(const XmlElement& element, std::size_t least,
                                   std::size_t most) const {
  const std::size_t count = element.children.size();
  if (count >= least && count <= most) return;
  const std::string_view bound = least == most ? "" : count < least ? "at least " : "at most ";
  const std::size_t wanted = count < least ? least : most;
  fail_at(element.line, fmt::format("<{}> must hold {}{} element{}, but has {}", element.name,
                                    bound, wanted, wanted == 1 ? "" : "s", count));
}

void XmlDocument::refuse(const XmlElement& element, std::string_view where) const {
  fail_at(element.line, fmt::format("the element {} is not supported {}",
                                    quote_name(clean_name(element.name)), where));
}

}  // namespace quadrat::internal
