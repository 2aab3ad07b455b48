// SPDX-License-Identifier: GPL-3.0-or-later

// A PortaPack writes NAME.TXT beside NAME.C16 or NAME.C8, with the lines sample_rate= and
// center_frequency= in Hz.

#include "recordings/metadata.h"

#include <gnuradio/chirphop/names.h>

#include "base/require.h"
#include "text/key_value_file.h"
#include "text/text.h"

namespace gr::chirphop {

std::optional<Layout> layout_of_portapack(const std::string& text, const Metadata& given)
{
    const std::string lower = lower_case(text);
    if (lower.find("sample_rate") == std::string::npos &&
        lower.find("center_frequency") == std::string::npos)
        return std::nullopt;

    Layout layout;
    for (const KeyValue& line : parse_key_values(text)) {
        const std::optional<double> hz = parse_hertz(line.value);
        if (line.key == "sample-rate" && !given.rate_hz) {
            require(hz > 0, "line {} has no sample rate in Hz: correct it, or give --rate",
                    line.line);
            layout.metadata.rate_hz = hz;
        } else if (line.key == "center-frequency" && !given.center_hz) {
            require(hz >= 0, "line {} has no frequency in Hz: correct it, or give --center",
                    line.line);
            layout.segments.front().center_hz = hz > 0 ? hz : std::nullopt;
        }
    }
    return layout;
}

} // namespace gr::chirphop
