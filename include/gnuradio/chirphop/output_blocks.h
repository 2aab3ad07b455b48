#pragma once

// Blocks that take frames out of a flowgraph. Each has the message input `in`, for frame PDUs.

#include <gnuradio/block.h>

#include <string>

namespace gr::chirphop {

/// Writes frames as a table or as JSON lines, as the command does.
class frame_printer : virtual public gr::block
{
public:
    struct Config {
        std::string path = "-"; ///< "-" is standard output
        bool json = false;
    };

    using sptr = std::shared_ptr<frame_printer>;
    static sptr make(const Config& config);
};

} // namespace gr::chirphop
