#include "importer/points/numbers.h"

#include <strings.h>

#include "importer/base/text.h"

namespace importer {
namespace {

bool take_prefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

bool take_minus(std::string_view& text) {
  return take_prefix(text, "-") || take_prefix(text, "\u2212") || take_prefix(text, "\u2013");
}

std::string_view take_digits(std::string_view& text) {
  size_t count = 0;
  while (count < text.size() && text[count] >= '0' && text[count] <= '9') count++;
  std::string_view digits = text.substr(0, count);
  text.remove_prefix(count);
  return digits;
}

bool take_group_separator(std::string_view& text, Decimal mark) {
  for (std::string_view separator :
       {mark == Decimal::kPoint ? "," : ".", " ", "'", "\u00a0", "\u202f", "\u2009", "\u2019"})
    if (take_prefix(text, separator)) return true;
  return false;
}

std::optional<double> parse_real(std::string_view text, std::optional<Decimal> mark) {
  Decimal likely = contains(text, ',') ? Decimal::kComma : Decimal::kPoint;
  std::optional<std::string> plain = plain_number(text, mark.value_or(likely));
  if (!plain && !mark) plain = plain_number(text, other(likely));
  std::string_view digits = plain ? std::string_view(*plain) : "";
  return take_number(digits);
}

// The sign that a letter of the compass at either end stands for, which is taken off; or 0.
int take_hemisphere(std::string_view& text) {
  for (char letter : std::string_view("NEnSWsew")) {
    if (!text.starts_with(letter) && !text.ends_with(letter)) continue;
    text = trim(text.substr(text.starts_with(letter), text.size() - 1));
    return contains(std::string_view("SWsw"), letter) ? -1 : 1;
  }
  return 0;
}

std::optional<double> parse_degrees(std::string_view text) {
  int sign = take_hemisphere(text);
  if (take_minus(text)) {
    if (sign > 0) return std::nullopt;
    sign = -1;
  }
  std::string spaced(text);
  for (const char* symbol : {"°", "º", "'", "\"", "′", "″", "’", "”"})
    replace_all(spaced, symbol, " ");
  std::vector<std::string_view> parts = split(spaced, ' ');
  if (parts.empty() || parts.size() > 3 || (sign == 0 && spaced == text)) return std::nullopt;

  double degrees = 0, parts_in_degree = 1;
  for (std::string_view part : parts) {
    std::optional<double> number = parse_real(part, {});
    if (!number || *number < 0 || (parts_in_degree > 1 && *number > 60)) return std::nullopt;
    degrees += *number / parts_in_degree;
    parts_in_degree *= 60;
  }
  return sign < 0 ? -degrees : degrees;
}

}  // namespace

bool is_missing(std::string_view cell) {
  for (std::string_view word : {"", "-", "--", "–", "—", "?", "NA", "N/A", "n.a.", "#N/A", "#NV",
                                "NULL", "(null)", "\\N", "NaN", "None"})
    if (cell.size() == word.size() &&
        (word.empty() || strncasecmp(cell.data(), word.data(), word.size()) == 0))
      return true;
  return false;
}

std::optional<std::string> plain_number(std::string_view cell, Decimal mark) {
  std::string plain = take_minus(cell) ? "-" : "";
  if (plain.empty()) take_prefix(cell, "+");
  std::string_view whole = take_digits(cell), fraction;
  plain += whole.empty() ? "0" : whole;
  bool may_be_grouped = !whole.empty() && whole.size() <= 3 && whole[0] != '0';
  while (may_be_grouped && take_group_separator(cell, mark)) {
    std::string_view group = take_digits(cell);
    if (group.size() != 3) return std::nullopt;
    plain += group;
  }
  if (take_prefix(cell, mark == Decimal::kPoint ? "." : ",")) {
    fraction = take_digits(cell);
    if (fraction.empty()) return std::nullopt;
    plain.append(".").append(fraction);
  }
  if (whole.empty() && fraction.empty()) return std::nullopt;

  if (take_prefix(cell, "e") || take_prefix(cell, "E")) {
    bool negative = take_minus(cell), has_sign = negative || take_prefix(cell, "+");
    std::string_view exponent = take_digits(cell);
    // Something like 12E3 is far more often a code than a number.
    if (exponent.empty() || exponent.size() > 3 || (!has_sign && fraction.empty()))
      return std::nullopt;
    plain.append(negative ? "e-" : "e").append(exponent);
  }
  return cell.empty() ? std::optional(plain) : std::nullopt;
}

std::optional<double> parse_coordinate(std::string_view cell, std::optional<Decimal> mark) {
  std::optional<double> number = parse_real(cell, mark);
  return number || cell.size() > 40 ? number : parse_degrees(cell);
}

bool has_hemisphere(std::string_view cell, std::string_view letters) {
  return !cell.empty() && (contains(letters, cell.front()) || contains(letters, cell.back()));
}

}  // namespace importer
