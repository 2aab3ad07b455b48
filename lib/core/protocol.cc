// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/protocol.h>

namespace gr::chirphop {

Record record_of(const Frame& frame, const std::vector<Protocol>& protocols)
{
    Record record = record_of(frame);
    if (frame.crc == Crc::bad)
        return record;
    for (const Protocol& read : protocols)
        if (std::optional<Record> content = read(record)) {
            record.set_nested("content", {std::move(*content)});
            break;
        }
    return record;
}

} // namespace gr::chirphop
