// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/names.h>

namespace gr::chirphop {

/// Names of plans that differ only in letter case and punctuation are the same.
inline std::string letters_of(const std::string& name)
{
    std::string letters = lower_case(name);
    letters.erase(
        std::remove_if(letters.begin(), letters.end(), [](char c) { return c == '-' || c == '_'; }),
        letters.end());
    return letters;
}

} // namespace gr::chirphop
