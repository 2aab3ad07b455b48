// SPDX-License-Identifier: GPL-3.0-or-later

// Blocks that are made from structs. tests/python/steering_test.py has those made from keywords.

#include <gnuradio/chirphop/band_receiver.h>
#include <gnuradio/chirphop/lora/blocks.h>
#include <gnuradio/chirphop/lora/receiver.h>
#include <gnuradio/chirphop/lora/transmitter.h>

#include "test.h"

#include <gnuradio/sync_block.h>
#include <gnuradio/top_block.h>

namespace gr::chirphop {
namespace {

constexpr double rate_hz = 500e3;
constexpr double center_hz = 868.1e6;

class SampleSource : public gr::sync_block
{
public:
    explicit SampleSource(Samples samples)
        : gr::sync_block("samples", gr::io_signature::make(0, 0, 0),
                         gr::io_signature::make(1, 1, sizeof(Sample))),
          samples_(std::move(samples))
    {
    }

    int work(int room, gr_vector_const_void_star& /*inputs*/, gr_vector_void_star& out) override
    {
        const auto count = std::min<std::size_t>(room, samples_.size() - nitems_written(0));
        std::copy_n(samples_.data() + nitems_written(0), count, static_cast<Sample*>(out[0]));
        return count > 0 ? static_cast<int>(count) : WORK_DONE;
    }

private:
    Samples samples_;
};

/// Whether the block decodes a frame without a header, at the input's centre.
bool hears(const std::shared_ptr<receiver_block>& block, int sf)
{
    lora::Format format;
    format.sf = sf;
    format.cr = lora::CodingRate::cr4_7;
    format.implicit_header = true;
    const std::int64_t before = block->counters().frames;
    const gr::top_block_sptr top = gr::make_top_block("test");
    top->connect(
        gnuradio::make_block_sptr<SampleSource>(lora::transmit(format, {1, 2, 3}, rate_hz)), 0,
        block, 0);
    top->run();
    return block->counters().frames == before + 1;
}

lora::ReceiverConfig config_without_header()
{
    lora::ReceiverConfig config;
    config.rate_hz = rate_hz;
    config.center_hz = center_hz;
    config.channels = {{center_hz, 125e3, {7}}};
    config.framing.implicit = {3, lora::CodingRate::cr4_7};
    return config;
}

TEST(a_setter_changes_its_own_setting_and_keeps_the_structs_others)
{
    const lora_receiver::sptr receiver = lora_receiver::make(config_without_header());
    CHECK(!hears(receiver, 8));
    receiver->set_sf(8);
    CHECK(hears(receiver, 8));
    receiver->set_center_hz(915e6);
    CHECK(hears(receiver, 8));
    receiver->set({{"sf", {}}});
    CHECK(hears(receiver, 7));
}

TEST(a_refused_change_leaves_the_block_as_it_was)
{
    const lora_receiver::sptr receiver = lora_receiver::make(config_without_header(), {{"sf", 9}});
    CHECK_REFUSED("must be 5 to 12", receiver->set({{"sf", 13}, {"length", 4}}));
    CHECK_REFUSED("outside the input", receiver->set_freq_hz(433e6));
    CHECK(hears(receiver, 9));
}

TEST(a_listenings_channels_stay_where_they_are_when_the_centre_moves)
{
    const band_receiver::sptr receiver = band_receiver::make(
        {rate_hz, center_hz + 100e3, 1, {lora::modem_config(config_without_header())}});
    CHECK(!hears(receiver, 7));
    receiver->set_center_hz(center_hz);
    CHECK(hears(receiver, 7));
}

} // namespace
} // namespace gr::chirphop
