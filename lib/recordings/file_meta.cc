// SPDX-License-Identifier: GPL-3.0-or-later

// GNU Radio's File Meta Sink starts a segment at each stream tag, and after a set number of items.
// A segment's header is two serialised dictionaries: the standard keys, and the extra ones with the
// tags. Headers stand before their samples, or are detached into a file of their own.

#include "recordings/metadata.h"

#include "base/require.h"
#include "recordings/pmt_reader.h"
#include "text/file.h"

#include <algorithm>
#include <array>

namespace gr::chirphop {
namespace {

/// The standard dictionary has this size.
constexpr std::size_t standard_bytes = 149;
/// These bound the memory. At the sink's usual segment size, so many segments are 8 TB.
constexpr std::size_t max_header_bytes = 1 << 20;
constexpr std::size_t max_segments = 1 << 20;

struct Header {
    std::uint64_t own_bytes;
    std::uint64_t data_bytes;
    std::optional<SampleFormat> format; ///< none unless the items are IQ
    std::optional<double> rate_hz;
    std::optional<double> center_hz;
    std::optional<Timestamp> start_time; ///< none unless the radio's clock was set to Unix time
};

std::optional<double> within(std::optional<double> value, double min, double max)
{
    return value >= min && value <= max ? value : std::nullopt;
}

std::optional<SampleFormat> format_in(const PmtDictionary& standard)
{
    // By gr::blocks::gr_file_types.
    static const std::map<double, const char*> names{
        {0, "cs8"}, {1, "cs16"}, {2, "cs32"}, {5, "cf32"}, {6, "cf64"}};
    const auto name = names.find(within(standard.number("type"), 0, 6).value_or(-1));
    if (name == names.end())
        return std::nullopt;
    // Companion has no complex integers: it saves them as vectors of two.
    const SampleFormat format = parse_sample_format(name->second);
    const bool is_iq = standard.number("cplx") == 1 ||
                       standard.number("size") == static_cast<double>(format.sample_bytes());
    return is_iq ? std::optional(format) : std::nullopt;
}

/// Nothing if the file ends within it.
std::optional<Header> header_at(const File& file, std::uint64_t place, std::uint64_t size)
{
    if (size - place < standard_bytes)
        return std::nullopt;
    const auto check = [place](bool is_sound) {
        require(is_sound, "the GNU Radio header at byte {} is damaged: cut the file there, or {}",
                place, read_as_raw);
    };
    const PmtDictionary standard =
        read_pmt_dictionary(file.peek(place, standard_bytes)).value_or(PmtDictionary{});
    const auto own_bytes = within(standard.number("strt"), standard_bytes, max_header_bytes);
    const auto data_bytes = within(standard.number("bytes"), 0, 1e18);
    check(own_bytes && data_bytes);
    Header header{static_cast<std::uint64_t>(own_bytes.value_or(0)),
                  static_cast<std::uint64_t>(data_bytes.value_or(0)),
                  format_in(standard),
                  within(standard.number("rx_rate"), 1e-3, 1e15),
                  std::nullopt,
                  if_time_of_day(standard.rx_time)};
    if (size - place < header.own_bytes)
        return std::nullopt;
    if (header.own_bytes > standard.bytes) {
        const std::optional<PmtDictionary> extra = read_pmt_dictionary(
            file.peek(place + standard.bytes, header.own_bytes - standard.bytes));
        const std::optional<double> tagged_hz = extra ? extra->number("rx_freq") : std::nullopt;
        header.center_hz = within(tagged_hz, -1e15, 1e15);
        check(extra && header.center_hz == tagged_hz);
    }
    return header;
}

/// The first header with samples sets the format and the rate, which must then stay.
void take_sampling(const Header& header, std::uint64_t place, const Metadata& given,
                   std::optional<Header>& first)
{
    const Header& set = first ? *first : first.emplace(header);
    require(given.format || header.format,
            "the GNU Radio file's items are not complex: record IQ, or give --format if they are I "
            "and Q in turn");
    require(given.format || header.format == set.format,
            "the GNU Radio header at byte {} changes the type of the items: cut the file there, or "
            "give --format to ignore it",
            place);
    require(given.rate_hz || header.rate_hz == set.rate_hz,
            "the GNU Radio header at byte {} changes the sample rate from {} to {}: give --rate to "
            "read all at one rate, once for each",
            place, hertz(set.rate_hz.value_or(0)), hertz(header.rate_hz.value_or(0)));
}

} // namespace

bool is_file_meta(const Bytes& head)
{
    // A link of a list, a pair, a symbol, and its length in two bytes.
    constexpr std::size_t key_place = 5;
    if (head.size() < key_place || (head[0] != 7 && head[0] != 9) || head[1] != 7 || head[2] != 2 ||
        head[3] != 0 || head.size() < key_place + head[4])
        return false;
    const std::string key(head.data() + key_place, head.data() + key_place + head[4]);
    const std::array keys{"strt", "bytes", "rx_rate", "rx_time", "cplx", "type", "size", "version"};
    return std::find(keys.begin(), keys.end(), key) != keys.end();
}

Layout layout_of_file_meta(const File& headers, const File& data, const Metadata& given)
{
    require(headers.size() && data.size(),
            "a recording of GNU Radio's File Meta Sink is not read from a pipe: name its file");
    const bool is_inline = &headers == &data;
    const std::uint64_t size = headers.size().value_or(0);
    const std::uint64_t data_size = data.size().value_or(0);

    Layout layout{{}, {}};
    std::optional<Header> first;
    for (std::uint64_t place = 0, data_place = 0; place < size && data_place <= data_size;) {
        std::optional<Header> header = header_at(headers, place, size);
        require(header || place > 0, "the GNU Radio header is cut off: {}", read_as_raw);
        if (!header) {
            layout.segments.push_back({data_size - data_place + 1, 0}); // ends beyond the file
            break;
        }
        require(layout.segments.size() < max_segments,
                "the GNU Radio file has more than {} segments: record it with fewer tags",
                max_segments);
        const std::uint64_t next = place + header->own_bytes;
        const std::uint64_t header_bytes = is_inline ? header->own_bytes : 0;
        data_place += header_bytes;
        // The sink fills in a segment's length when it ends it, which a killed flowgraph never
        // does.
        if (header->data_bytes == 0 && !is_file_meta(headers.peek(next, standard_bytes)))
            header->data_bytes = data_size - data_place;
        if (header->data_bytes > 0)
            take_sampling(*header, place, given, first);
        layout.metadata.format = first ? first->format : header->format;
        layout.metadata.rate_hz = first ? first->rate_hz : header->rate_hz;
        layout.segments.push_back(
            {header_bytes, header->data_bytes, header->center_hz, header->start_time});
        data_place += header->data_bytes;
        place = is_inline ? data_place : next;
    }
    if (!is_inline)
        layout.segments.emplace_back(); // samples that outlast their headers
    return layout;
}

} // namespace gr::chirphop
