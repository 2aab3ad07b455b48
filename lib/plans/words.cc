// SPDX-License-Identifier: GPL-3.0-or-later

#include "plans/words.h"

#include "base/require.h"
#include "plans/limits.h"
#include "text/key_value_file.h"
#include "text/text.h"

#include <set>

namespace gr::chirphop {

std::vector<std::string> words_in(const std::string& text)
{
    static const std::set<std::string> units{"hz", "khz", "mhz", "ghz", "dbm", "%", "s", "ms"};
    std::vector<std::string> words;
    for (const std::string& word : words_of(text)) {

        if (!words.empty() && units.count(lower_case(word)) > 0)
            words.back() += word;
        else
            words.push_back(word);
    }
    return words;
}

double hertz_in(const std::string& word, double min_hz)
{
    const double hz = parse_hertz(word).value_or(0);
    require(hz >= min_hz && hz < max_carrier_hz,
            "'{}' is not a frequency: write it with a point and a unit, as in 868.1M or 125k",
            word);
    return hz;
}

} // namespace gr::chirphop
