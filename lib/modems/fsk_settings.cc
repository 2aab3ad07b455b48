// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/fsk/settings.h>

#include "base/require.h"
#include "settings/table.h"
#include "text/text.h"

#include <charconv>

namespace gr::chirphop::fsk {
namespace {

/// A new bit rate also sets the deviation to half of it.
void read_bit_rate(const Settings& settings, Format& format)
{
    const double bit_rate = settings.hertz("bit_rate").value_or(format.bit_rate);
    require(bit_rate == std::round(bit_rate) && std::abs(bit_rate) < 1e9,
            "a bit rate of {} cannot be used: give a whole number, such as 50000", bit_rate);
    format.bit_rate = static_cast<int>(bit_rate);
    if (settings.has("bit_rate"))
        format.deviation_hz = bit_rate / 2;
}

/// A number from Python has as few bytes as hold it. One that may have lost digits stays as it is.
std::string as_hex(const std::string& number)
{
    std::uint64_t value = 0;
    const char* end = number.data() + number.size();
    const auto [rest, error] = std::from_chars(number.data(), end, value);
    if (error != std::errc{} || rest != end)
        return number;
    const std::string digits = fmt::format("{:x}", value);
    return (digits.size() % 2 == 0 ? "0x" : "0x0") + digits;
}

void read_sync_word(const Settings& settings, Format& format)
{
    const std::optional<std::string> given = settings.text("sync_word");
    if (!given)
        return;
    const std::string text = settings.is_text("sync_word") ? lower_case(*given) : as_hex(*given);
    if (text == "any")
        return settings.note_unused(
            {"sync_word"}, "any has no effect on FSK, whose frames are found by their sync word");
    require(text.rfind("0x", 0) == 0 && text.size() % 2 == 0 &&
                text.find_first_not_of("0123456789abcdef", 2) == std::string::npos,
            "{}: write FSK's as a text of 0x and two hex digits for each byte, as in 0x2dd4",
            settings.spelled("sync_word"));
    format.sync_word = parse_hex(text);
}

/// Python may also give True or False.
void read_whitening(const Settings& settings, Format& format)
{
    if (settings.has("whitening") && !settings.is_text("whitening"))
        format.whitening =
            settings.flag("whitening").value_or(true) ? Whitening::ccitt : Whitening::off;
    else
        format.whitening = settings.choice("whitening", format.whitening);
}

/// Unless it `is_alone`, the keywords that LoRa has too are left to LoRa.
Format read_format(Format format, const char* group, const Settings& settings, bool is_alone)
{
    const bool had_crc = format.crc;
    read_bit_rate(settings, format);
    read_whitening(settings, format);
    table::read(group, settings, format);
    if (is_alone)
        read_sync_word(settings, format);
    else
        format.crc = had_crc;
    if (!format.crc)
        settings.note_unused({"crc_type", "crc_polynomial", "crc_seed"},
                             "has no effect on frames without a CRC");
    if (format.whitening == Whitening::off)
        settings.note_unused({"whitening_seed"}, "has no effect without whitening");
    format.check();
    return format;
}

} // namespace

Format amended(Format format, const Settings& settings)
{
    return read_format(std::move(format), "fsk format", settings, true);
}

ReceiverConfig amended(ReceiverConfig config, const Settings& settings, bool is_alone)
{
    config.format = read_format(config.format, "fsk listening", settings, is_alone);
    return config;
}

Format format_from(const Settings& settings) { return amended(Format{}, settings); }

ReceiverConfig receiver_from(const Settings& settings, bool is_alone)
{
    return amended(ReceiverConfig{}, settings, is_alone);
}

} // namespace gr::chirphop::fsk
