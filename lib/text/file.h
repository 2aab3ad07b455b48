// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/samples.h>

#include <optional>
#include <string>

namespace gr::chirphop {

/// An open file, pipe or device; "-" is standard input or output. Failing to open it throws
/// std::invalid_argument, and failing later std::runtime_error.
class File
{
public:
    enum class Mode { read, write, append };

    File(const std::string& path, Mode mode);
    File(const File&) = delete;
    File& operator=(const File&) = delete;
    ~File();

    /// What is there now, up to `count` bytes; waits only if there is nothing. 0 is the end.
    std::size_t read_some(std::uint8_t* out, std::size_t count);

    /// Of a regular file only, and without moving on.
    std::optional<std::uint64_t> size() const;
    Bytes peek(std::uint64_t place, std::size_t count) const;

    /// Whether its path now leads to another file or to none, as after a log's rotation.
    bool has_moved() const;

    /// In a regular file that is appended to, a write that fails leaves no part behind.
    void write(const Bytes& bytes) { write(bytes.data(), bytes.size()); }
    void write(const std::string& text) { write(text.data(), text.size()); }

private:
    void write(const void* data, std::size_t count);

    std::string name_;
    int descriptor_;
    bool appends_;
};

} // namespace gr::chirphop
