// SPDX-License-Identifier: GPL-3.0-or-later

#include "recordings/metadata.h"

#include <gnuradio/chirphop/names.h>

#include "text/text.h"

#include <boost/algorithm/string.hpp>

#include <filesystem>

namespace gr::chirphop {

Metadata metadata_in_name(const std::string& path)
{
    const std::filesystem::path file(lower_case(path));
    Metadata metadata;
    if (file.has_extension())
        metadata.format = sample_format_named(file.extension().string().substr(1));

    std::vector<std::string> words;
    boost::split(words, file.stem().string(), boost::is_any_of("_- "));
    // gqrx_20260102_030405_868000000_2000000_fc.raw
    if (const auto gqrx = std::find(words.begin(), words.end(), "gqrx");
        words.end() - gqrx > 5 && gqrx[5] == "fc") {
        metadata.format = metadata.format.value_or(SampleFormat{});
        metadata.center_hz = parse_hertz(gqrx[3]);
        metadata.rate_hz = parse_hertz(gqrx[4]);
        return metadata;
    }

    // rtl_433's rule: M and Hz mark the centre, k and sps the rate. It covers SDR#'s names too.
    for (const std::string& word : words) {
        const std::optional<double> hz = parse_hertz(word);
        if (!hz || *hz <= 0)
            continue;
        // Lower frequencies than any LoRa band are bandwidths or distances: "125kHz", "10m".
        constexpr double lowest_center_hz = 27e6;
        if (boost::ends_with(word, "k") || boost::ends_with(word, "sps"))
            metadata.rate_hz = hz;
        else if (std::isalpha(static_cast<unsigned char>(word.back())) != 0 &&
                 *hz >= lowest_center_hz)
            metadata.center_hz = hz;
    }
    return metadata;
}

} // namespace gr::chirphop
