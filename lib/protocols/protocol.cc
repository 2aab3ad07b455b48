// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/protocol_reader.h>

namespace gr::chirphop {

std::optional<Record> read_content(const Record& frame, const std::vector<Protocol>& protocols)
{
    if (frame.text("crc", "ok") == "bad")
        return std::nullopt;
    for (const Protocol& read : protocols)
        if (std::optional<Record> content = read(frame))
            return content;
    return std::nullopt;
}

Record record_of(const Frame& frame, const std::vector<Protocol>& protocols)
{
    Record record = record_of(frame);
    if (std::optional<Record> content = read_content(record, protocols))
        record.set_nested("content", {std::move(*content)});
    return record;
}

} // namespace gr::chirphop
