#include "importer/points/decode.h"

#include <uchardet/uchardet.h>
#include <unicode/bytestream.h>
#include <unicode/normalizer2.h>
#include <unicode/uchar.h>
#include <unicode/ucnv.h>
#include <unicode/unistr.h>
#include <unicode/uscript.h>

#include <cstring>
#include <filesystem>
#include <memory>

#include "importer/base/failure.h"
#include "importer/base/progress.h"
#include "importer/base/text.h"

namespace importer {
namespace {

constexpr size_t kMaxFileBytes = 500 << 20;

std::string read_bytes(const std::string& path) {
  auto too_large = [&] {
    return Failure(path + " is larger than 500 MB", "Split it, or load it with psql's \\copy.");
  };
  std::error_code error;
  if (auto size = std::filesystem::file_size(path, error); !error && size > kMaxFileBytes)
    throw too_large();

  auto close = [](FILE* opened) { std::fclose(opened); };
  std::unique_ptr<FILE, decltype(close)> file(path == "-" ? stdin : std::fopen(path.c_str(), "rb"));
  std::string bytes;
  char block[1 << 16];
  while (file && !std::feof(file.get()) && !std::ferror(file.get())) {
    bytes.append(block, std::fread(block, 1, sizeof block, file.get()));
    if (bytes.size() > kMaxFileBytes) throw too_large();
  }
  if (!file || std::ferror(file.get()))
    throw Failure(concat("cannot read ", path, ": ", std::strerror(errno)));
  return bytes;
}

void refuse_other_formats(const std::string& path, std::string_view bytes) {
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xd0\xcf\x11\xe0"))
    throw Failure(path + " is a workbook or an archive, and not text", "Save the sheet as CSV.");
  if (bytes.starts_with("\x1f\x8b"))
    throw Failure(path + " is compressed",
                  "Unpack it first, or pipe it in and name - as the file.");
}

// The bytes as UTF-8, up to the first that do not fit the encoding.
struct Decoded {
  std::string text;
  bool complete;
};

Decoded decode(std::string_view bytes, const std::string& encoding) {
  UErrorCode status = U_ZERO_ERROR;
  icu::LocalUConverterPointer from(ucnv_open(encoding.c_str(), &status));
  icu::LocalUConverterPointer to(ucnv_open("UTF-8", &status));
  ucnv_setToUCallBack(from.getAlias(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr, &status);
  if (U_FAILURE(status))
    throw Failure("there is no encoding " + excerpt(encoding),
                  "Names look like utf-8, utf-16le, windows-1252, cp850 or shift_jis.");

  std::string text;
  const char *next = bytes.data(), *end = next + bytes.size();
  char block[1 << 16];
  UChar pivot[1024], *pivot_read = pivot, *pivot_write = pivot;
  do {
    char* out = block;
    status = U_ZERO_ERROR;
    ucnv_convertEx(to.getAlias(), from.getAlias(), &out, std::end(block), &next, end, pivot,
                   &pivot_read, &pivot_write, std::end(pivot), false, true, &status);
    text.append(block, out);
  } while (status == U_BUFFER_OVERFLOW_ERROR);
  return {std::move(text), U_SUCCESS(status) != 0};
}

// The encoding that a byte-order mark states, or that the zero bytes of UTF-16 give away.
std::string unicode_form(std::string_view bytes) {
  UErrorCode status = U_ZERO_ERROR;
  std::string_view start = bytes.substr(0, 4096);
  const char* marked =
      ucnv_detectUnicodeSignature(start.data(), static_cast<int>(start.size()), nullptr, &status);
  if (marked != nullptr) return marked;
  size_t zeros[2] = {};
  for (size_t i = 0; i < start.size(); i++) zeros[i % 2] += start[i] == 0;
  if (zeros[1] > start.size() / 8 && zeros[0] < zeros[1] / 4) return "UTF-16LE";
  if (zeros[0] > start.size() / 8 && zeros[1] < zeros[0] / 4) return "UTF-16BE";
  return "";
}

// How often the text does what no language does, as text in the wrong code page would: a symbol or
// a capital inside a word, two alphabets in one word, or a run of accented letters.
size_t count_oddities(const std::string& text) {
  icu::UnicodeString s = icu::UnicodeString::fromUTF8(text);
  auto script = [](UChar c) {
    UErrorCode status = U_ZERO_ERROR;
    return uscript_getScript(c, &status);
  };
  auto letter = [&](int i) { return u_isalpha(s[i]) && script(s[i]) != USCRIPT_COMMON; };
  auto accented = [&](int i) { return s[i] > 127 && script(s[i]) == USCRIPT_LATIN; };
  auto cased = [&](int i) { return u_isupper(s[i]) || u_islower(s[i]); };
  auto ordinary = [&](int i) {
    return std::u16string_view(u"’–—\u00a0ºª´·").find(s[i]) != size_t(-1);
  };
  size_t oddities = 0;
  for (int i = 0; i < s.length(); i++) {
    if (s[i] < 128 && s[i + 1] < 128) continue;
    if (s[i] > 127 && !letter(i) && !ordinary(i))
      oddities += u_iscntrl(s[i]) || letter(i - 1) || letter(i + 1);
    if (!letter(i) || !letter(i + 1)) continue;
    oddities += u_islower(s[i]) && u_isupper(s[i + 1]);
    oddities += script(s[i]) != script(s[i + 1]) && (cased(i) || cased(i + 1));
    oddities += accented(i) && accented(i + 1) && accented(i + 2);
  }
  return oddities;
}

// uchardet knows the languages but needs some text to go by, so on a short sample it only gets its
// turn after Western Europe's code page. The reading with the fewest oddities wins.
std::string guess_code_page(const std::string& sample) {
  std::unique_ptr<uchardet, decltype(&uchardet_delete)> detector(uchardet_new(), uchardet_delete);
  uchardet_handle_data(detector.get(), sample.data(), sample.size());
  uchardet_data_end(detector.get());
  std::string detected = uchardet_get_charset(detector.get());
  if (detected == "ISO-8859-9") detected = "windows-1254";
  if (detected == "ISO-8859-2") detected = "windows-1250";

  Strings candidates = {"windows-1252", "windows-1250", "windows-1251", "macintosh",
                        "cp850",        "iso-8859-2",   "shift_jis",    "gb18030"};
  UErrorCode status = U_ZERO_ERROR;
  if (ucnv_countAliases(detected.c_str(), &status) > 0) {
    bool enough = std::ranges::count_if(sample, [](char c) { return c & 0x80; }) >= 20;
    bool trusted = enough && !detected.starts_with("ISO-8859");
    candidates.insert(candidates.begin() + (trusted                       ? 0
                                            : detected.starts_with("ISO") ? 3
                                                                          : 1),
                      detected);
  }
  return std::ranges::min(candidates, {}, [&](const std::string& candidate) {
    Decoded decoded = decode(sample, candidate);
    return decoded.complete ? count_oddities(decoded.text) : SIZE_MAX;
  });
}

// For bytes that are not UTF-8 throughout.
std::string legacy_encoding(const std::string& path, std::string_view bytes) {
  std::string sample;  // of the lines that are not UTF-8
  size_t utf8_lines = 0, other_lines = 0;
  for (size_t start = 0, end; start < bytes.size(); start = end + 1) {
    end = std::min(bytes.find_first_of("\r\n", start), bytes.size());
    std::string_view line = bytes.substr(start, end - start);
    if (std::ranges::none_of(line, [](char c) { return c & 0x80; })) continue;
    bool valid = is_utf8(line);
    (valid ? utf8_lines : other_lines)++;
    if (!valid && sample.size() < 1 << 16) sample.append(line.substr(0, 1 << 16)) += '\n';
  }
  // A few lines of another encoding are UTF-8 by chance. Many mean that files were pasted together.
  if (utf8_lines * 4 >= other_lines) return "UTF-8";

  std::string encoding = guess_code_page(sample);
  warn(concat(path, " is not UTF-8, and was read as ", encoding, ", which gives ",
              excerpt(decode(sample.substr(0, sample.find('\n')), encoding).text),
              ". If that is wrong, name the code page with --encoding."));
  return encoding;
}

void unify_line_ends(std::string& text) {
  replace_all(text, "\r\r\n", "\n");
  replace_all(text, "\r\n", "\n");
  std::replace(text.begin(), text.end(), '\r', '\n');
}

}  // namespace

std::string read_text(const std::string& path, const std::string& given_encoding) {
  std::string bytes = read_bytes(path);
  refuse_other_formats(path, bytes);
  std::string encoding = given_encoding.empty() ? unicode_form(bytes) : given_encoding;
  if (encoding.empty())
    encoding = is_utf8(bytes) || contains(bytes, '\0') ? "UTF-8" : legacy_encoding(path, bytes);

  auto [text, complete] = decode(bytes, encoding);
  unify_line_ends(text);
  // DOS ends a file with Ctrl-Z, and some programs pad it with zeros.
  if (complete) text.erase(text.find_last_not_of(std::string_view("\x1a\0", 2)) + 1);
  if (size_t bad = text.find('\0'); !complete || bad != text.npos) {
    auto line = std::ranges::count(std::string_view(text).substr(0, bad), '\n') + 1;
    throw Failure(concat("line ", line, " of ", path, " is not text in ", encoding),
                  "Save all of the file as CSV UTF-8, or name its encoding with --encoding.");
  }
  replace_all(text, "\ufeff", "");

  UErrorCode status = U_ZERO_ERROR;
  std::string composed;
  icu::StringByteSink<std::string> sink(&composed);
  if (const icu::Normalizer2* nfc = icu::Normalizer2::getNFCInstance(status))
    nfc->normalizeUTF8(0, text, sink, nullptr, status);
  if (U_FAILURE(status)) throw Failure(concat("cannot read ", path, ": ", u_errorName(status)));
  return composed;
}

}  // namespace importer
