#include "config/encoding.hpp"

#include <algorithm>
#include <boost/locale/encoding_utf.hpp>

#include "core/errors.hpp"

namespace triwave {
namespace {

namespace conv = boost::locale::conv;

/// Bytes 0x80 to 0x9f of Windows-1252. Every other byte is the code point of the same number.
constexpr std::u16string_view windows_1252 =
    u"\u20ac\ufffd\u201a\u0192\u201e\u2026\u2020\u2021\u02c6\u2030\u0160\u2039\u0152\ufffd\u017d"
    u"\ufffd\ufffd\u2018\u2019\u201c\u201d\u2022\u2013\u2014\u02dc\u2122\u0161\u203a\u0153\ufffd"
    u"\u017e\u0178";

std::string from_utf16(std::string_view bytes, bool big_endian) {
    std::u16string units;
    for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) {
        const auto high = static_cast<unsigned char>(bytes[big_endian ? i : i + 1]);
        const auto low = static_cast<unsigned char>(bytes[big_endian ? i + 1 : i]);
        units += static_cast<char16_t>(high * 256 + low);
    }
    const char* damaged = "it is damaged UTF-16, or no text at all. Save it as UTF-8.";
    if (bytes.size() % 2 != 0) {
        throw InputError(damaged);
    }
    try {
        return conv::utf_to_utf<char>(units, conv::stop);
    } catch (const conv::conversion_error&) {
        throw InputError(damaged);
    }
}

/// Keeps what is valid UTF-8, and reads each other byte as Windows-1252. A file that two editors
/// have had their way with holds both.
std::string from_bytes(std::string_view bytes) {
    namespace utf = boost::locale::utf;
    std::string text;
    for (auto at = bytes.begin(); at != bytes.end();) {
        const auto start = at;
        utf::code_point point = utf::utf_traits<char>::decode(at, bytes.end());
        if (point == utf::illegal || point == utf::incomplete) {
            const unsigned byte = static_cast<unsigned char>(*start);
            point = byte < 0xa0 ? windows_1252[byte - 0x80] : byte;
            at = start + 1;
        }
        utf::utf_traits<char>::encode(point, std::back_inserter(text));
    }
    return text;
}

std::string to_utf8(std::string_view bytes) {
    // Without a mark, UTF-16 shows in the zero byte of its first character.
    const bool paired = bytes.size() >= 2;
    if (bytes.starts_with("\xfe\xff") || (paired && bytes[0] == '\0')) {
        return from_utf16(bytes, true);
    }
    if (bytes.starts_with("\xff\xfe") || (paired && bytes[1] == '\0')) {
        return from_utf16(bytes, false);
    }
    return from_bytes(bytes);
}

}  // namespace

std::string decode_text(std::string_view bytes) {
    constexpr std::string_view mark = "\xef\xbb\xbf";
    const std::string decoded = to_utf8(bytes);
    std::string text;
    text.reserve(decoded.size());
    char previous = '\0';
    for (const char letter :
         std::string_view(decoded).substr(decoded.starts_with(mark) ? mark.size() : 0)) {
        if (letter == '\0') {
            throw InputError("it is not text. Give a text file, in UTF-8, UTF-16 or Windows-1252.");
        }
        if (letter != '\n' || previous != '\r') {
            text += letter == '\r' ? '\n' : letter;
        }
        previous = letter;
    }
    return text;
}

std::string excerpt(std::string_view text) {
    constexpr std::size_t longest = 60;
    std::string start = conv::utf_to_utf<char>(std::string(text.substr(0, longest)), conv::skip);
    std::replace_if(
        start.begin(), start.end(), [](unsigned char letter) { return letter < ' '; }, ' ');
    return text.size() > longest ? start + "..." : start;
}

std::string quoted_excerpt(std::string_view text) { return '"' + excerpt(text) + '"'; }

}  // namespace triwave
