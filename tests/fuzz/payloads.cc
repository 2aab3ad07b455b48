// SPDX-License-Identifier: GPL-3.0-or-later

#include "fuzz/harnesses.h"

#include <gnuradio/chirphop/protocol_reader.h>

#include "outputs/frame_text.h"
#include "protocols/entry.h"
#include "text/text.h"
#include "text/utf8.h"

namespace gr::chirphop::test {

void read_payload(const std::string& protocol, const std::string& input)
{
    // The seeds are under these keys, or under none. Unencrypted Meshtastic reaches every parser.
    const std::string key(32, '1');
    const Protocol read = protocol_named(
        protocol, "lorawan-session = 00000001 " + key + " " + key +
                      "\nlorawan-device = 0000000000000001 " + key +
                      "\nmeshtastic-private = oAMwYz5jUi+KTYHsbZ0eZhf2yP/TpMaYIpU31E5SInc=");
    // The node-info with the public key of the sender of the seed `direct`.
    read({{"payload",
           parse_hex("ffffffff290900000100000063000000080412224220"
                     "db18fc50eea47f00251cb784819a3cf5fc361882597f589f0d7ff820e8064457")}});
    Record frame{{"payload", protocols::bytes_of(input)}, {"time_s", 0.0}, {"snr_db", 0.0}};
    try {
        const Record content = read(frame).value_or(Record{});
        const std::string line = content_line(content);
        if (content.text("protocol") != protocol || escaped(line) != line)
            throw std::logic_error("a payload has put a control code in the output");
        frame.set_nested("content", {content});
        json_line(frame);
    } catch (const std::invalid_argument& error) {
        throw std::logic_error(std::string("a payload was refused: ") + error.what());
    }
}

} // namespace gr::chirphop::test
