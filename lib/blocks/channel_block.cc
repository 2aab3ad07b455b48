// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/channel_block.h>

#include "blocks/live_settings.h"
#include "experiments/experiment.h"
#include "settings/table.h"
#include "sim/stream_channel.h"

#include <gnuradio/io_signature.h>

namespace gr::chirphop {
namespace {

sim::ChannelConfig amended_channel(sim::ChannelConfig config, const Settings& settings)
{
    table::read("channel block", settings, config);
    config.model = sim::channel_model_from(settings, "channel block", config.model);
    sim::StreamChannel::check(config);
    return config;
}

class ChannelBlock : public channel
{
public:
    ChannelBlock(const sim::ChannelConfig& base, const KeywordSettings& keywords)
        : gr::block("channel", gr::io_signature::make(1, 1, sizeof(gr_complex)),
                    gr::io_signature::make(1, 1, sizeof(gr_complex))),
          settings_(keywords,
                    [base](const Settings& settings) { return amended_channel(base, settings); })
    {
        blocks::take_commands(*this, d_logger);
    }

    void set(const KeywordSettings& changes) override { settings_.set(changes); }

    void forecast(int /*outputs*/, gr_vector_int& needed) override
    {
        needed[0] = waiting_.empty() ? 1 : 0;
    }

    int general_work(int outputs, gr_vector_int& available, gr_vector_const_void_star& in,
                     gr_vector_void_star& out) override
    {
        if (const auto config = settings_.state(); config != config_)
            air_ = std::make_unique<sim::StreamChannel>(*(config_ = config));
        if (waiting_.empty()) {
            const auto* samples = static_cast<const Sample*>(in[0]);
            const int count = std::min(outputs, available[0]);
            waiting_ = air_->pass({samples, samples + count});
            consume_each(count);
        }
        const int count = std::min(outputs, static_cast<int>(waiting_.size()));
        std::copy_n(waiting_.begin(), count, static_cast<Sample*>(out[0]));
        waiting_.erase(waiting_.begin(), waiting_.begin() + count);
        return count;
    }

private:
    blocks::LiveSettings<sim::ChannelConfig> settings_;
    std::shared_ptr<const sim::ChannelConfig> config_;
    std::unique_ptr<sim::StreamChannel> air_;
    Samples waiting_; ///< a slow clock gives more samples than it takes
};

} // namespace

channel::sptr channel::make(const sim::ChannelConfig& base, const KeywordSettings& keywords)
{
    return gnuradio::make_block_sptr<ChannelBlock>(base, keywords);
}

} // namespace gr::chirphop
