// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/output.h>

#include "text/file.h"

#include <atomic>

namespace gr::chirphop {

/// A file of entries under a heading. One that is appended to may be renamed, deleted or emptied at
/// any time, and is then started again.
class LogFile
{
public:
    /// Makes a regular file that is there already fit to be added to, or throws.
    using Repair = void (*)(const std::string& path);

    LogFile(std::string path, WriteMode mode, std::string heading, Repair repair);

    /// It is written whole or not at all.
    void write(const std::string& entry);

    /// Lets go of a file that its path no longer leads to, and opens that path.
    void follow_path();

    /// Whether it has failed for good. Any thread may ask.
    bool is_closed() const { return is_closed_; }

private:
    void open();
    void append(const std::string& entry);

    std::string path_;
    WriteMode mode_;
    std::string heading_;
    Repair repair_;
    std::optional<File> file_;
    bool needs_heading_ = true; ///< if it is no regular file
    std::atomic<bool> is_closed_ = false;
};

/// A Repair for text: a line that was cut off is ended, so that it spoils no other.
void end_last_line(const std::string& path);

} // namespace gr::chirphop
