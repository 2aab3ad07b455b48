// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "recordings/metadata.h"

namespace gr::chirphop {

/// A recording's file or files, recognised and opened.
struct Container {
    Dataset dataset;
    std::vector<std::string> paths; ///< the first opens it again
    std::string source{};           ///< of the metadata, as in "the WAV header"
    Metadata metadata{};
    Zone zone = Zone::known; ///< of the dataset's times
    std::vector<std::string> notes{};
};

/// Throws std::invalid_argument, naming the cause and the fix.
Container open_container(const std::string& path, const Metadata& given, const Waiting& waiting);

/// In lower case, with its dot.
std::string extension_of(const std::string& path);

/// The path of a SigMF pair without its extension, if `path` names one.
std::optional<std::string> sigmf_base(const std::string& path);

} // namespace gr::chirphop
