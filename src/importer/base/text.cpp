#include "importer/base/text.h"

#include <unicode/uchar.h>
#include <unicode/utf8.h>

#include <charconv>
#include <cmath>

namespace importer {
namespace {

// The character at `at`, which moves past it. It is negative where the bytes are not UTF-8.
UChar32 next_character(std::string_view text, size_t& at) {
  UChar32 character;
  U8_NEXT(text.data(), at, text.size(), character);
  return character;
}

void append_character(std::string& text, UChar32 character) {
  char bytes[U8_MAX_LENGTH];
  size_t length = 0;
  U8_APPEND_UNSAFE(bytes, length, character);
  text.append(bytes, length);
}

}  // namespace

std::string_view trim(std::string_view text) {
  static constexpr std::string_view kSpaces[] = {" ",      "\t",     "\n",     "\r",    "\u00a0",
                                                 "\u202f", "\u200b", "\u3000", "\ufeff"};
  auto plain = [](char c) { return c > ' ' && c <= '~'; };
  for (size_t before = 0; before != text.size();) {
    if (text.empty() || (plain(text.front()) && plain(text.back()))) break;
    before = text.size();
    for (std::string_view space : kSpaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (size_t start = 0, end; start < text.size(); start = end + 1) {
    end = std::min(text.find(separator, start), text.size());
    std::string_view part = trim(text.substr(start, end - start));
    if (!part.empty()) parts.push_back(part);
  }
  return parts;
}

std::string join(const Strings& parts, std::string_view separator) {
  std::string joined;
  for (const std::string& part : parts) {
    if (&part != parts.data()) joined += separator;
    joined += part;
  }
  return joined;
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  std::string replaced;
  size_t done = 0;
  for (size_t at; (at = text.find(from, done)) != text.npos; done = at + from.size())
    replaced.append(text, done, at - done).append(to);
  if (done > 0) text = replaced.append(text, done);
}

std::optional<double> take_number(std::string_view& text) {
  double number = 0;
  auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || !std::isfinite(number)) return std::nullopt;
  text.remove_prefix(end - text.data());
  return number;
}

std::string shortest(double number) {
  char digits[32];
  return {digits, std::to_chars(digits, std::end(digits), number).ptr};
}

bool is_utf8(std::string_view text) {
  for (size_t at = 0; at < text.size();)
    if (next_character(text, at) < 0) return false;
  return true;
}

std::string repair_utf8(std::string_view text) {
  std::string repaired;
  for (size_t at = 0; at < text.size();) {
    UChar32 character = next_character(text, at);
    append_character(repaired, character < 0 ? 0xfffd : character);
  }
  return repaired;
}

std::string_view clip(std::string_view text, size_t bytes) {
  if (text.size() <= bytes) return text;
  while (bytes > 0 && U8_IS_TRAIL(text[bytes])) bytes--;
  return text.substr(0, bytes);
}

std::string excerpt(std::string_view text) {
  std::string_view start = clip(text, 60);
  std::string shown = "\"";
  for (size_t at = 0; at < start.size();) {
    UChar32 character = next_character(start, at);
    append_character(shown, character < 0 ? 0xfffd : u_iscntrl(character) ? ' ' : character);
  }
  return shown + (start.size() < text.size() ? "...\"" : "\"");
}

std::string count_of(size_t count, std::string_view noun) {
  std::string text = std::to_string(count);
  for (size_t at = text.size(); at > 3; at -= 3) text.insert(at - 3, ",");
  return text.append(" ").append(noun).append(count == 1 ? "" : "s");
}

std::string plain_name(std::string_view text) {
  std::string name;
  bool gap = false;
  for (size_t at = 0; at < text.size();) {
    UChar32 character = next_character(text, at);
    bool kept = character > 0 && (u_isalnum(character) || U_GET_GC_MASK(character) & U_GC_M_MASK);
    if (kept && gap && !name.empty()) name += '_';
    if (kept) append_character(name, u_tolower(character));
    gap = !kept;
  }
  if (!name.empty() && name[0] >= '0' && name[0] <= '9') name.insert(0, "_");
  return name;
}

}  // namespace importer
