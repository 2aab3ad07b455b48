// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/gateway/station.h>

#include "gateway/live_receiver.h"
#include "outputs/copy_message.h"
#include "outputs/outlet.h"
#include "receiver/coverage.h"
#include "receiver/ppm_estimate.h"

namespace gr::chirphop::gateway {
namespace {

std::vector<std::unique_ptr<Server>> connect_servers(const StationConfig& config,
                                                     DownlinkScheduler& downlinks)
{
    ServerContext context{downlinks, {}, config.report};
    for (const ChannelBand& band : bands_of(config.listening))
        context.channels_hz.push_back(band.freq_hz);
    std::vector<std::unique_ptr<Server>> servers;
    servers.reserve(config.servers.size());
    for (const ServerFactory& connect : config.servers)
        config.report("forwarding to " + servers.emplace_back(connect(context))->description());
    return servers;
}

/// The radio's crystal puts what it sends as far off as what it hears.
Downlink retuned(Downlink downlink, double ppm)
{
    downlink.request.freq_hz /= 1 + 1e-6 * ppm;
    return downlink;
}

} // namespace

struct Station::Impl {
    const Source& source;
    std::vector<Output> outputs;
    std::list<Outlet> outlets;
    std::optional<Outlet> copy_outlet;
    std::mutex mutex;
    std::int64_t counted_bad = 0; ///< bad frames that the servers know of
    std::atomic<std::int64_t> undelivered = 0;
    PpmEstimate ppm_estimate;
    LiveReceiver receiver;
    DownlinkScheduler downlinks;
    std::vector<std::unique_ptr<Server>> servers;

    Impl(const StationConfig& config, const Source& from)
        : source(from), outputs(config.outputs), ppm_estimate(config.listening),
          receiver(config.listening, from,
                   [this](const Frame& frame, const Record& record) { deliver(frame, record); }),
          downlinks(config.downlinks, radio_for(config), config.report)
    {
        for (const Output& output : outputs)
            outlets.emplace_back(output, config.report);
        if (config.copy_output)
            copy_outlet.emplace(*config.copy_output, config.report);
        servers = connect_servers(config, downlinks);
    }

    /// The receiver's threads use the servers, and the scheduler's uses the receiver.
    ~Impl() { receiver.stop(); }

    DownlinkScheduler::Radio radio_for(const StationConfig& config)
    {
        DownlinkScheduler::Radio radio{
            [this] { return source.now_s(); },
            [this, ppm = config.listening.air.ppm](const Downlink& downlink) {
                receiver.expect_own(downlink);
                source.send(retuned(downlink, ppm));
            },
            [this] { return source.failed_downlinks(); }, [this] { return source.gps(); }};
        if (config.shows_sent)
            radio.has_sent = [this](const Downlink& downlink) { receiver.deliver_own(downlink); };
        return radio;
    }

    void deliver(const Frame& frame, const Record& record)
    {
        if (frame.copy) {
            if (copy_outlet)
                copy_outlet->write(copy_message(frame));
            return;
        }
        const std::lock_guard lock(mutex);
        if (!frame.own_keys.has("sent")) {
            ppm_estimate.add(frame);
            counted_bad += frame.crc == Crc::bad ? 1 : 0;
            for (const std::unique_ptr<Server>& server : servers)
                server->send_frame(frame, record);
        }
        for (Outlet& outlet : outlets) {
            try {
                outlet.write(record);
            } catch (const std::invalid_argument&) {
                ++undelivered;
            }
        }
    }

    void count_bad()
    {
        std::int64_t bad = 0;
        for (const ModemStatus& modem : receiver.modem_status())
            bad += modem.counters.bad;
        // The samples must not wait for a frame that is being delivered.
        const std::unique_lock lock(mutex, std::try_to_lock);
        if (!lock || bad <= counted_bad)
            return;
        for (const std::unique_ptr<Server>& server : servers)
            server->count_bad(bad - counted_bad);
        counted_bad = bad;
    }
};

Station::Station(const StationConfig& config, const Source& source)
    : impl_(std::make_unique<Impl>(config, source))
{
}

Station::~Station() = default;

void Station::push(Chunk chunk)
{
    for (const Output& output : impl_->outputs)
        if (output.take_samples)
            output.take_samples(impl_->receiver.place_of(chunk), chunk.inputs.front().data(),
                                chunk.size());
    impl_->receiver.push(std::move(chunk));
    impl_->count_bad();
}

void Station::finish()
{
    impl_->receiver.finish();
    impl_->count_bad();
    for (Outlet& outlet : impl_->outlets)
        outlet.close();
    if (impl_->copy_outlet)
        impl_->copy_outlet->close();
}

DownlinkScheduler& Station::downlinks() { return impl_->downlinks; }

std::pair<std::vector<ChannelBand>, double> Station::busy_channels() const
{
    const std::vector<ModemStatus> modems = impl_->receiver.modem_status();
    std::vector<ChannelBand> busy;
    for (const ModemStatus& modem : modems)
        busy.insert(busy.end(), modem.busy.begin(), modem.busy.end());
    return {busy, (impl_->receiver.origin() + modems.front().decoded_until_s).seconds()};
}

StationStatus Station::status() const
{
    StationStatus status{impl_->receiver.status(),   impl_->undelivered,
                         impl_->source.reopenings(), {},
                         impl_->downlinks.status(),  impl_->ppm_estimate.suggestion()};
    status.clipped_s = impl_->source.clipped_s();
    if (impl_->source.has_gps())
        status.has_gps_lock = impl_->source.gps().has_value();
    for (const Outlet& outlet : impl_->outlets)
        status.undelivered += outlet.dropped();
    for (const std::unique_ptr<Server>& server : impl_->servers)
        status.servers_up.push_back(server->is_up());
    return status;
}

} // namespace gr::chirphop::gateway
