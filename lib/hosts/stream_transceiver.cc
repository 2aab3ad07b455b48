// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/stream_transceiver.h>

#include <gnuradio/chirphop/listening.h>
#include <gnuradio/chirphop/protocol_reader.h>

#include "base/require.h"
#include "dsp/kernels.h"
#include "front_end/front_end.h"
#include "hosts/power_sense.h"
#include "receiver/receiver_bank.h"
#include "servers/downlink_queue.h"
#include "settings/table.h"

#include <atomic>

namespace gr::chirphop {
namespace {

using namespace gateway;

DownlinkPolicy policy_for(const StreamTransceiverConfig& config)
{
    constexpr FrequencyRange anywhere{-1e12, 1e12};
    DownlinkPolicy policy{anywhere};
    policy.rules = config.rules;
    if (config.duty_cycle)
        policy.rules.sub_bands = {{anywhere, std::nullopt, config.duty_cycle}};
    return policy;
}

/// Moved by this share of the sample rate, and scaled.
Waveform placed(Waveform waveform, double offset, float amplitude)
{
    const std::int64_t size = waveform.size();
    return {size, [=, waveform = std::move(waveform)](std::int64_t first, std::size_t count,
                                                      Sample* out) {
                waveform.render(first, count, out);
                dsp::kernels().mix(out, out, static_cast<int>(count),
                                   dsp::Sweep{0, offset, 0}.from(static_cast<double>(first)));
                std::for_each_n(out, count, [=](Sample& sample) { sample *= amplitude; });
            }};
}

} // namespace

StreamTransceiverConfig transceiver_config_from(const Settings& settings)
{
    if (!settings.has("rate_hz"))
        settings.missing("rate_hz", "a transceiver");
    settings.refuse({"plan", "antennas", "inputs"},
                    "is not for a transceiver, which has one channel and one antenna");
    const Modem& modem = modem_named(settings.text("modem").value_or("lora"));
    StreamTransceiverConfig config{listening_from(modem, settings), {modem.transmitter(settings)}};
    const std::vector<ChannelSpec>& channels = config.listening.modems.front().channels;
    require(channels.size() == 1, "a transceiver has one channel: give one {}",
            settings.spelled("freq_hz"));
    config.channel.freq_hz = channels.front().freq_hz;
    config.listening.protocols = protocols_from(settings, "");
    table::read("transceiver", settings, config);
    table::read("channel access", settings, config.access);
    config.access.seed = settings.integer("seed");
    if (const std::string name = settings.text("region").value_or(""); !name.empty()) {
        config.rules = known_region(name).rules;
        require(config.rules.sub_band_at(config.channel.freq_hz) != nullptr,
                "the channel lies outside the region {}: check {} and {}", name,
                settings.spelled("center_hz"), settings.spelled("freq_hz"));
    }
    return config;
}

struct StreamTransceiver::Impl {
    const StreamTransceiverConfig config;
    const double rate_hz = config.listening.rate_hz;
    const ChannelBand band{config.channel.freq_hz, config.channel.transmitter.bw_hz};
    Transceiver transceiver{config.channel, config.access};

    // For the thread that receives.
    const BlockGrid grid = grid_for(config.listening);
    dsp::ThreadPool pool{1};
    std::shared_ptr<KnownFrames> known = std::make_shared<KnownFrames>(config.listening);
    ReceiverBank receivers{config.listening, grid, known};
    FrontEnd front_end{grid, 1, pool,
                       [this](const Spectra& spectra) { receivers.process(spectra, pool); }};
    PowerSense power{{rate_hz, config.listening.center_hz}, band};
    std::atomic<bool> is_busy = false;
    std::atomic<std::int64_t> received = 0;

    // For the thread that sends. Its times count from the first sample that was received.
    DownlinkQueue queue{policy_for(config)};
    std::optional<Downlink> on_air{};
    std::optional<Waveform> streamed{}; ///< its samples, for transmit()
    std::int64_t transmitted = 0;

    std::mutex mutex{}; ///< for these two
    Timestamp origin{};
    std::vector<SendResult> results{};

    double seconds(std::int64_t samples) const { return static_cast<double>(samples) / rate_hz; }

    Timestamp on_radio_clock(double time_s)
    {
        const std::lock_guard lock(mutex);
        return origin + time_s;
    }

    /// The samples of a frame that has become due, which is then `on_air`.
    std::optional<Waveform> advance(double now_s, double slack_s)
    {
        if (on_air && now_s >= on_air->end_s + slack_s) {
            on_air->request.when_sent(on_air->time_s);
            on_air.reset();
        }
        transceiver.look(now_s, seconds(received), is_busy, [&](DownlinkRequest request) {
            return queue.add(std::move(request), now_s);
        });
        std::optional<Downlink> due = queue.take_due(now_s);
        if (!due)
            return std::nullopt;
        const DownlinkRequest& request = on_air.emplace(std::move(*due)).request;
        known->own.add(slack_s > 0 ? now_s : on_air->time_s, on_air->end_s + slack_s,
                       request.payload);
        return placed(request.transmitter.modulate(request.payload, rate_hz),
                      (request.freq_hz - config.listening.center_hz) / rate_hz,
                      static_cast<float>(config.amplitude));
    }
};

StreamTransceiver::StreamTransceiver(const StreamTransceiverConfig& config)
    : impl_(new Impl{config})
{
    require(config.listening.antennas == 1, "a transceiver has one antenna");
    config.channel.transmitter.modulate({0},
                                        config.listening.rate_hz); // refuses a rate that is too low
}

StreamTransceiver::~StreamTransceiver() = default;

bool StreamTransceiver::offer(Bytes payload)
{
    return impl_->transceiver.offer(std::move(payload), [impl = impl_.get()](SendResult result) {
        result.time_s = impl->on_radio_clock(result.time_s).seconds();
        result.look_s = impl->on_radio_clock(result.look_s).seconds();
        const std::lock_guard lock(impl->mutex);
        impl->results.push_back(std::move(result));
    });
}

std::vector<SendResult> StreamTransceiver::take_results()
{
    const std::lock_guard lock(impl_->mutex);
    return std::exchange(impl_->results, {});
}

void StreamTransceiver::set_time(const Timestamp& time)
{
    const std::lock_guard lock(impl_->mutex);
    impl_->origin = time - impl_->seconds(impl_->received);
}

std::vector<Frame> StreamTransceiver::receive(const Sample* samples, std::size_t count)
{
    impl_->front_end.push({samples}, count);
    impl_->power.push(samples, count);
    impl_->is_busy =
        impl_->power.is_busy() || overlaps_any(impl_->band, impl_->receivers.busy_channels());
    impl_->received += static_cast<std::int64_t>(count);
    std::vector<Frame> frames = impl_->receivers.take();
    for (Frame& frame : frames)
        frame.rx_time = impl_->on_radio_clock(frame.time_s);
    return frames;
}

bool StreamTransceiver::is_busy() const { return impl_->is_busy; }

std::optional<StreamTransceiver::Burst> StreamTransceiver::take_burst(double slack_s)
{
    std::optional<Waveform> waveform = impl_->advance(impl_->seconds(impl_->received), slack_s);
    if (!waveform || !impl_->on_air)
        return std::nullopt;
    return Burst{impl_->on_radio_clock(impl_->on_air->time_s), std::move(*waveform)};
}

void StreamTransceiver::transmit(Sample* samples, std::size_t count)
{
    Impl& own = *impl_;
    if (std::optional<Waveform> waveform = own.advance(own.seconds(own.transmitted), 0))
        own.streamed = std::move(waveform);
    std::fill_n(samples, count, Sample{});
    if (own.on_air && own.streamed) {
        const std::int64_t start = std::llround(own.on_air->time_s * own.rate_hz) - own.transmitted;
        const std::int64_t first = std::max<std::int64_t>(0, start);
        const std::int64_t end =
            std::min(static_cast<std::int64_t>(count), start + own.streamed->size());
        if (first < end)
            own.streamed->render(first - start, end - first, samples + first);
    }
    own.transmitted += static_cast<std::int64_t>(count);
}

} // namespace gr::chirphop
