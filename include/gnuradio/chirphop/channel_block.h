// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/channel_model.h>
#include <gnuradio/chirphop/steerable_block.h>

namespace gr::chirphop {

/// Gives a stream the noise, the errors, the fading and the interferers of a simulation. A change
/// of its settings starts them anew.
class CHIRPHOP_API channel : virtual public steerable_block
{
public:
    using sptr = std::shared_ptr<channel>;
    static sptr make(const sim::ChannelConfig& base, const KeywordSettings& keywords = {});
};

} // namespace gr::chirphop
