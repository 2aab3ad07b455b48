// SPDX-License-Identifier: GPL-3.0-or-later

#include "text/file.h"

#include "base/require.h"

#include <cstring>
#include <fcntl.h>
#include <filesystem>
#include <sys/stat.h>
#include <system_error>
#include <unistd.h>

namespace gr::chirphop {

File::File(const std::string& path, Mode mode)
    : name_(path), appends_(mode == Mode::append && path != "-")
{
    const bool reads = mode == Mode::read;
    std::error_code ignored;
    require(!std::filesystem::is_directory(path, ignored), "{} is a folder: name a file", path);
    if (path == "-") {
        name_ = reads ? "standard input" : "standard output";
        descriptor_ = dup(reads ? STDIN_FILENO : STDOUT_FILENO);
    } else {
        descriptor_ = open(
            path.c_str(),
            O_CLOEXEC | (reads ? O_RDONLY : O_WRONLY | O_CREAT | (appends_ ? O_APPEND : O_TRUNC)),
            0666);
    }
    require(descriptor_ >= 0, "cannot open {}: {}", name_, std::strerror(errno));
}

File::~File() { close(descriptor_); }

std::size_t File::read_some(std::uint8_t* out, std::size_t count)
{
    const ssize_t got = TEMP_FAILURE_RETRY(read(descriptor_, out, count));
    if (got < 0)
        throw std::system_error(errno, std::generic_category(), "cannot read " + name_);
    return got;
}

std::optional<std::uint64_t> File::size() const
{
    struct stat status {
    };
    if (fstat(descriptor_, &status) != 0 || !S_ISREG(status.st_mode))
        return std::nullopt;
    return status.st_size;
}

bool File::has_moved() const
{
    struct stat own {
    };
    struct stat named {
    };
    return appends_ && fstat(descriptor_, &own) == 0 &&
           (stat(name_.c_str(), &named) != 0 || named.st_dev != own.st_dev ||
            named.st_ino != own.st_ino);
}

Bytes File::peek(std::uint64_t place, std::size_t count) const
{
    Bytes bytes(count);
    const ssize_t got = pread(descriptor_, bytes.data(), count, static_cast<off_t>(place));
    bytes.resize(std::max<ssize_t>(0, got));
    return bytes;
}

void File::write(const void* data, std::size_t count)
{
    const std::optional<std::uint64_t> before = appends_ ? size() : std::nullopt;
    for (const char* next = static_cast<const char*>(data); count > 0;) {
        const ssize_t written = TEMP_FAILURE_RETRY(::write(descriptor_, next, count));
        if (written < 0) {
            const int error = errno;
            const bool is_whole = !before || size() == before ||
                                  ftruncate(descriptor_, static_cast<off_t>(*before)) == 0;
            throw std::system_error(error, std::generic_category(),
                                    (is_whole ? "cannot write " : "cannot finish writing ") +
                                        name_);
        }
        next += written;
        count -= written;
    }
}

} // namespace gr::chirphop
