// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/record.h>

namespace gr::chirphop::sim {

/// An experiment's rows, or values from elsewhere with some of their keys.
struct Curve {
    enum class Style { measured, dashed, stated };

    std::string label;
    /// What tells it from the others in a table: columns' names and texts.
    std::vector<std::pair<std::string, std::string>> cells;
    std::vector<Record> points;
    Style style = Style::measured;
};

struct Axes {
    std::string x_key, x_label, y_key, y_label;
    bool is_log = true;
};

/// One of a row's rates against the SNR.
inline Axes rate_axes(const std::string& key, const std::string& label)
{
    return {"snr_db", "SNR, dB", key, label};
}

inline Axes load_axes()
{
    return {"offered", "frames offered in 10 s", "received", "share received", false};
}

struct Figure {
    std::string title{};
    Axes axes{};
    std::vector<Curve> curves{};
};

} // namespace gr::chirphop::sim
