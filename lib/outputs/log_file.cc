// SPDX-License-Identifier: GPL-3.0-or-later

#include "outputs/log_file.h"

#include <filesystem>
#include <system_error>

namespace gr::chirphop {
namespace {

/// Whether this failure to write means that no one will read the descriptor again. A terminal that
/// has hung up gives EIO, but so does a disk that may come back.
bool has_lost_reader(const std::exception& failure, const std::optional<File>& file)
{
    const auto* system = dynamic_cast<const std::system_error*>(&failure);
    const int error = system == nullptr ? 0 : system->code().value();
    return error == EPIPE || error == ECONNRESET || error == EBADF ||
           (error == EIO && file && !file->size());
}

} // namespace

LogFile::LogFile(std::string path, WriteMode mode, std::string heading, Repair repair)
    : path_(std::move(path)), mode_(mode), heading_(std::move(heading)), repair_(repair)
{
    std::error_code ignored;
    if (std::filesystem::is_fifo(path_, ignored))
        return; // opening it would wait for a reader
    if (mode == WriteMode::replace)
        file_.emplace(path_, File::Mode::write);
    else
        open();
}

void LogFile::open()
{
    std::error_code ignored;
    if (mode_ == WriteMode::append && path_ != "-" &&
        std::filesystem::is_regular_file(path_, ignored))
        repair_(path_);
    file_.emplace(path_, File::Mode::append);
}

void LogFile::follow_path()
{
    if (file_ && file_->size() && file_->has_moved())
        open();
}

void LogFile::append(const std::string& entry)
{
    follow_path();
    if (!file_)
        open();
    const std::optional<std::uint64_t> size = path_ == "-" ? std::nullopt : file_->size();
    const bool is_first = size ? *size == 0 : needs_heading_;
    file_->write(is_first ? heading_ + entry : entry);
    needs_heading_ = false;
    // It may have been emptied just before that.
    if (size && !is_first && file_->size() == entry.size())
        open();
}

void LogFile::write(const std::string& entry)
{
    try {
        append(entry);
    } catch (const std::exception& failure) {
        // A named pipe is opened again for its next reader; standard output cannot be.
        is_closed_ = path_ == "-" && has_lost_reader(failure, file_);
        file_.reset();
        needs_heading_ = needs_heading_ || path_ != "-";
        throw;
    }
}

void end_last_line(const std::string& path)
{
    const File file(path, File::Mode::read);
    if (const std::uint64_t size = file.size().value_or(0);
        size > 0 && file.peek(size - 1, 1) != Bytes{'\n'})
        File(path, File::Mode::append).write("\n");
}

} // namespace gr::chirphop
