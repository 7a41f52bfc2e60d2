#include "report/formats.h"

namespace stratify::report {

std::string to_html(const Report& report) {
  constexpr std::string_view page =
#include "page.inc"
      ;
  constexpr std::string_view slot = "{{results}}";
  const std::size_t place = page.find(slot);

  std::string out(page.substr(0, place));
  // Without a '<', nothing in the user's text can end the element that holds it.
  for (const char character : to_page_json(report)) {
    if (character == '<') {
      out += "\\u003c";
    } else {
      out += character;
    }
  }
  return out.append(page.substr(place + slot.size()));
}

}  // namespace stratify::report
