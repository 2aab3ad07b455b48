// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/samples.h>
#include <gnuradio/chirphop/timestamp.h>

#include <map>
#include <optional>
#include <string>

namespace gr::chirphop {

/// What is of use in a dictionary that GNU Radio has serialised.
struct PmtDictionary {
    std::map<std::string, double> numbers; ///< true is 1 and false 0; other values are left out
    std::optional<Timestamp> rx_time;
    std::size_t bytes = 0; ///< that it takes up

    std::optional<double> number(const std::string& key) const;
};

/// The dictionary that the bytes start with, or nothing if it is damaged or cut off. It needs no
/// GNU Radio, does not recurse, and allocates nothing on the word of a length.
std::optional<PmtDictionary> read_pmt_dictionary(const Bytes& bytes);

} // namespace gr::chirphop
