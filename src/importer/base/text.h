#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace importer {

using Strings = std::vector<std::string>;

template <class Range, class Value>
bool contains(const Range& range, const Value& value) {
  return std::find(std::begin(range), std::end(range), value) != std::end(range);
}

// Without white space at either end. No-break and zero-width spaces count as white space.
std::string_view trim(std::string_view text);

// The trimmed parts that are not empty: "bus; taxi;" gives "bus" and "taxi".
std::vector<std::string_view> split(std::string_view text, char separator);

std::string join(const Strings& parts, std::string_view separator);
void replace_all(std::string& text, std::string_view from, std::string_view to);

// The finite number at the start of the text, which is then advanced past it.
std::optional<double> take_number(std::string_view& text);

// The fewest digits that read back as the same number.
std::string shortest(double number);

bool is_utf8(std::string_view text);

// With U+FFFD in the place of each sequence that is not UTF-8.
std::string repair_utf8(std::string_view text);

// At most that many bytes of UTF-8 text, without cutting a character.
std::string_view clip(std::string_view text, size_t bytes);

// A short piece of the user's text in double quotes, safe to print on a terminal.
std::string excerpt(std::string_view text);

// "1 row", "12,345 rows".
std::string count_of(size_t count, std::string_view noun);

// A name that needs no quotes in SQL, unless it is a keyword: "Customer No." gives "customer_no".
std::string plain_name(std::string_view text);

}  // namespace importer
