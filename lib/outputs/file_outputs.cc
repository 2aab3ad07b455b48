// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/output.h>

#include <gnuradio/chirphop/protocol_reader.h>

#include "base/require.h"
#include "outputs/frame_text.h"
#include "protocols/entry.h"
#include "text/file.h"

#include <atomic>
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

/// A file of entries under a heading.
class Log
{
public:
    Log(std::string path, WriteMode mode, std::string heading)
        : path_(std::move(path)), heading_(std::move(heading))
    {
        std::error_code ignored;
        if (!std::filesystem::is_fifo(path_, ignored))
            file_.emplace(path_,
                          mode == WriteMode::append ? File::Mode::append : File::Mode::write);
    }

    void write(const std::string& entry)
    {
        try {
            if (!file_)
                file_.emplace(path_, File::Mode::append);
            if (needs_heading_ && (path_ == "-" || file_->size().value_or(0) == 0))
                file_->write(heading_);
            needs_heading_ = false;
            file_->write(entry);
        } catch (const std::exception& failure) {
            // A named pipe is opened again for its next reader; standard output cannot be.
            is_closed_ = path_ == "-" && has_lost_reader(failure, file_);
            file_.reset();
            needs_heading_ = needs_heading_ || path_ != "-";
            throw;
        }
    }

    bool is_closed() const { return is_closed_; }

private:
    std::string path_;
    std::string heading_;
    std::optional<File> file_;
    bool needs_heading_ = true;
    std::atomic<bool> is_closed_ = false;
};

/// Most significant byte first; a value that does not fit is limited.
void put(std::string& bytes, double value, int size)
{
    const auto whole = static_cast<std::uint64_t>(
        value > 0 ? std::min(std::round(value), std::ldexp(1, 8 * size) - 1) : 0);
    for (int shift = 8 * (size - 1); shift >= 0; shift -= 8)
        bytes += static_cast<char>(whole >> shift);
}

std::string pcap_heading()
{
    constexpr int loratap_link_type = 270;
    std::string bytes;
    for (const double word :
         {double{0xA1B2C3D4}, double{0x00020004}, 0.0, 0.0, 65535.0, double{loratap_link_type}})
        put(bytes, word, 4);
    return bytes;
}

std::string pcap_entry(const Record& frame, double rssi_offset_db)
{
    constexpr int header_bytes = 15;
    const Bytes payload = frame.bytes("payload");
    const double time_s = frame.number("unix_time_s", frame.number("time_s"));
    const double steps = frame.number("bw_hz") / 125e3;
    // LoRaTap has no mark for a frame that was sent, so such a frame gets the highest RSSI.
    const double rssi =
        frame.has("sent") ? 0xFF : frame.number("power_dbfs") + rssi_offset_db + 139;
    const double snr_db = std::clamp(frame.number("snr_db"), -32.0, 31.75);

    std::string bytes;
    put(bytes, std::floor(time_s), 4);
    put(bytes, std::floor(1e6 * (time_s - std::floor(time_s))), 4);
    for (int copy = 0; copy < 2; ++copy)
        put(bytes, static_cast<double>(header_bytes + payload.size()), 4);
    put(bytes, header_bytes, 4); // after a version and a padding of zero
    put(bytes, frame.number("freq_hz"), 4);
    put(bytes, steps == std::round(steps) ? steps : 0, 1);
    put(bytes, frame.integer("sf"), 1);
    put(bytes, rssi, 1);
    put(bytes, rssi, 1);
    put(bytes, rssi - frame.number("snr_db"), 1);
    put(bytes, std::fmod(256 + std::round(4 * snr_db), 256), 1);
    put(bytes, frame.integer("sync_word"), 1);
    return bytes.append(payload.begin(), payload.end());
}

/// What the frame says stands under its payload.
std::string table_entry(const Record& frame)
{
    const Record* content = protocols::content_of(frame);
    return table_row(frame) + (content == nullptr ? "" : table_remark(content_line(*content)));
}

Job writing(const std::shared_ptr<Log>& log, const std::string& entry)
{
    return [log, entry] { log->write(entry); };
}

Output ending_with(const std::shared_ptr<Log>& log, Output output)
{
    output.is_closed = [log] { return log->is_closed(); };
    return output;
}

} // namespace

Output text_output(const std::string& path, WriteMode mode, bool json)
{
    const auto log = std::make_shared<Log>(path, mode, json ? "" : table_heading() + "\n");
    return ending_with(
        log, {path == "-" ? "standard output" : path, [log, json](const Record& frame) {
                  return writing(log, (json ? json_line(frame) : table_entry(frame)) + "\n");
              }});
}

Output pcap_output(const std::string& path, WriteMode mode, double rssi_offset_db)
{
    const std::string heading = pcap_heading();
    std::error_code ignored;
    if (mode == WriteMode::append && std::filesystem::is_regular_file(path, ignored)) {
        const Bytes head = File(path, File::Mode::read).peek(0, heading.size());
        require(head.empty() || std::string(head.begin(), head.end()) == heading,
                "{} is there already, and is no capture that chirphop can add to: name another",
                path);
    }
    const auto log = std::make_shared<Log>(path, mode, heading);
    return ending_with(log, {"pcap",
                             [log, rssi_offset_db](const Record& frame) {
                                 return frame.text("modem") == "lora"
                                            ? writing(log, pcap_entry(frame, rssi_offset_db))
                                            : Job{};
                             },
                             writing(log, "")});
}

} // namespace gr::chirphop
