#include <gnuradio/chirphop/output_blocks.h>

#include "blocks/message_block.h"
#include "blocks/pdu.h"
#include "io/file.h"
#include "io/frame_text.h"

namespace gr::chirphop {

using namespace blocks;

frame_printer::sptr frame_printer::make(const Config& config)
{
    const auto file = std::make_shared<io::File>(config.path, io::File::Mode::write);
    if (!config.json)
        file->write(io::table_heading() + "\n");
    return gnuradio::make_block_sptr<MessageSink<frame_printer>>(
        "frame_printer", [file, config](const pmt::pmt_t& message) {
            const Record frame = frame_in(message);
            file->write((config.json ? io::json_line(frame) : io::table_row(frame)) + "\n");
        });
}

} // namespace gr::chirphop
