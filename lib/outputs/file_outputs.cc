// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/output.h>

#include <gnuradio/chirphop/protocol_reader.h>

#include "outputs/csv.h"
#include "outputs/file_outputs.h"
#include "outputs/frame_text.h"
#include "outputs/kiss.h"
#include "outputs/log_file.h"
#include "outputs/pcap.h"
#include "protocols/entry.h"

#include <boost/endian/conversion.hpp>

namespace gr::chirphop {
namespace {

/// What the frame says stands under its payload.
std::string table_entry(const Record& frame, TableTime time)
{
    const Record* content = protocols::content_of(frame);
    return table_row(frame, time) +
           (content == nullptr ? "" : table_remark(content_line(*content)));
}

/// gr-satellites' timestamp is the Unix time in milliseconds, in 64 bits with the highest first.
std::string kiss_entry(const Record& frame)
{
    std::string data = kiss_text({KissFrame::data, frame.bytes("payload")});
    if (!frame.has("unix_time_s"))
        return data;
    Bytes time(8);
    boost::endian::store_big_u64(time.data(), std::llround(1e3 * frame.number("unix_time_s")));
    return kiss_text({KissFrame::timestamp, time}) + data;
}

Job writing(const std::shared_ptr<LogFile>& log, const std::string& entry)
{
    return [log, entry] { log->write(entry); };
}

Output ending_with(const std::shared_ptr<LogFile>& log, Output output)
{
    output.is_closed = [log] { return log->is_closed(); };
    return output;
}

Output lines_output(const std::string& path, WriteMode mode, bool json, TableTime time)
{
    const auto log = std::make_shared<LogFile>(path, mode, json ? "" : table_heading(time) + "\n",
                                               end_last_line);
    return ending_with(
        log, {path == "-" ? "standard output" : path,
              [log, json, time](const Record& frame) {
                  return writing(log, (json ? json_line(frame) : table_entry(frame, time)) + "\n");
              },
              [log] { log->follow_path(); }});
}

} // namespace

Output text_output(const std::string& path, WriteMode mode, bool json)
{
    return lines_output(path, mode, json, TableTime::of_stream);
}

Output live_table_output()
{
    return lines_output("-", WriteMode::append, false, TableTime::of_day);
}

Output csv_output(WriteMode mode)
{
    const auto log = std::make_shared<LogFile>("-", mode, csv_heading(), end_last_line);
    return ending_with(log, {"standard output",
                             [log](const Record& frame) { return writing(log, csv_row(frame)); },
                             writing(log, "")});
}

Output kiss_output(const std::string& path, WriteMode mode)
{
    // A frame that was cut off needs no repair, since the next starts with a delimiter.
    const auto log = std::make_shared<LogFile>(path, mode, "", [](const std::string& /*path*/) {});
    return ending_with(log, {path == "-" ? "standard output" : path,
                             [log](const Record& frame) {
                                 // KISS has no mark for a bad frame, nor for one of our own.
                                 return frame.text("crc") == "bad" || frame.has("sent")
                                            ? Job{}
                                            : writing(log, kiss_entry(frame));
                             },
                             [log] { log->follow_path(); }});
}

Output pcap_output(const std::string& path, WriteMode mode, double rssi_offset_db)
{
    const auto log = std::make_shared<LogFile>(path, mode, pcap_heading(), repair_pcap);
    return ending_with(log, {"pcap",
                             [log, rssi_offset_db](const Record& frame) {
                                 return frame.text("modem") == "lora"
                                            ? writing(log, pcap_entry(frame, rssi_offset_db))
                                            : Job{};
                             },
                             writing(log, "")});
}

} // namespace gr::chirphop
