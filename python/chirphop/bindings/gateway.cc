// SPDX-License-Identifier: GPL-3.0-or-later

// gateway.py and plans.py wrap these.

#include "results.h"

#include <gnuradio/chirphop/gateway/gateway.h>

#include <condition_variable>
#include <future>

namespace gr::chirphop::bindings {
namespace {

/// The modem, the frequency, the width and the spreading factors.
using ChannelTuple = std::tuple<std::string, double, double, std::vector<int>>;
/// The channels, the sync word, the band for sending and the protocol.
using PlanTuple = std::tuple<std::vector<ChannelTuple>, std::optional<int>,
                             std::optional<std::pair<double, double>>, std::string>;

ChannelPlan plan_of(const PlanTuple& given)
{
    const auto& [channels, sync_word, band, protocol] = given;
    ChannelPlan plan{{}, sync_word, {}, protocol};
    if (band)
        plan.transmit = {band->first, band->second};
    for (const auto& [modem, freq_hz, bw_hz, sfs] : channels) {
        const PlanLine& line = modem_named(modem_named(modem).plan_line.key).plan_line;
        plan.channels[line.key].push_back({freq_hz, line.exact_width_hz(bw_hz), sfs});
    }
    return plan;
}

PlanTuple loaded_plan(const py::kwargs& given)
{
    const std::optional<ChannelPlan> plan = plan_from(Keywords(given));
    if (!plan)
        throw std::invalid_argument("name a plan that has channels, such as EU868");
    std::vector<ChannelTuple> channels;
    for (const auto& [modem, listed] : plan->channels)
        for (const ChannelSpec& channel : listed)
            channels.emplace_back(modem, channel.freq_hz, channel.bw_hz, channel.sfs);
    const auto band =
        plan->transmit ? std::optional(std::pair(plan->transmit->low_hz, plan->transmit->high_hz))
                       : std::nullopt;
    return {channels, plan->sync_word, band, plan->protocol};
}

Record status_record(const gateway::Gateway::State& state)
{
    const gateway::StationStatus& status = state.status;
    Counters sum;
    for (const gateway::ModemStatus& modem : status.receiver.modems)
        sum += modem.counters;
    Record record{{"rate_hz", state.tuning.rate_hz},
                  {"center_hz", state.tuning.center_hz},
                  {"frames", sum.frames},
                  {"bad", sum.bad},
                  {"dropped", sum.dropped + status.undelivered},
                  {"overflows", status.receiver.overflows},
                  {"lost_s", status.receiver.lost_s},
                  {"downlinks", status.downlinks.sent},
                  {"refused", status.downlinks.refused},
                  {"airtime_s", status.downlinks.airtime_s},
                  {"gps_locked", status.has_gps_lock.value_or(false)}};
    std::vector<Record::Value> freqs_hz;
    freqs_hz.reserve(state.channels.size());
    for (const ChannelBand& channel : state.channels)
        freqs_hz.emplace_back(channel.freq_hz);
    record.set_nested("freq_hz", {freqs_hz});
    std::vector<Record::Value> servers_up;
    servers_up.reserve(status.servers_up.size());
    for (const bool is_up : status.servers_up)
        servers_up.emplace_back(is_up);
    record.set_nested("servers_up", {servers_up});
    return record;
}

/// What the gateway's threads leave for Python, so that they never wait for its interpreter.
class Mailbox
{
public:
    /// Throws std::invalid_argument if too many wait, which the gateway counts as dropped.
    void add(const Record& frame)
    {
        const std::lock_guard lock(mutex_);
        if (frames_.size() >= max_waiting)
            throw std::invalid_argument("Python does not take its frames");
        frames_.push_back(frame);
        changed_.notify_all();
    }

    void add(const std::string& line)
    {
        const std::lock_guard lock(mutex_);
        if (lines_.size() < max_waiting)
            lines_.push_back(line);
    }

    void await_frames(double seconds)
    {
        std::unique_lock lock(mutex_);
        changed_.wait_for(lock, std::chrono::duration<double>(seconds),
                          [this] { return !frames_.empty(); });
    }

    /// Logs the lines, and returns the frames.
    py::list empty()
    {
        std::unique_lock lock(mutex_);
        const std::vector<Record> frames = std::exchange(frames_, {});
        const std::vector<std::string> lines = std::exchange(lines_, {});
        lock.unlock();
        for (const std::string& line : lines)
            log_line("info", line);
        return dicts_of(frames);
    }

private:
    static constexpr std::size_t max_waiting = 1000;

    std::mutex mutex_;
    std::condition_variable changed_;
    std::vector<Record> frames_;
    std::vector<std::string> lines_;
};

/// A Gateway on a thread of its own.
class BackgroundGateway
{
public:
    explicit BackgroundGateway(const py::kwargs& given)
    {
        const Report report = [this](const std::string& line) { mailbox_.add(line); };
        const auto settings = std::make_shared<KeywordSettings>(settings_of(given));
        settings->report_to(report);
        const py::gil_scoped_release released; // a pipe keeps this waiting for its writer
        gateway::GatewayConfig config = gateway::config_from(settings, report);
        settings->refuse_unread();
        config.takes_payloads = config.transmit && !config.awaits_plan();
        config.own_outputs.push_back({"Python", [this](const Record& frame) {
                                          mailbox_.add(frame);
                                          return Job{};
                                      }});
        gateway_ = std::make_unique<gateway::Gateway>(std::move(config));
    }
    BackgroundGateway(const BackgroundGateway&) = delete;
    BackgroundGateway& operator=(const BackgroundGateway&) = delete;
    ~BackgroundGateway() { stop(); }

    void start()
    {
        if (running_.valid())
            throw std::runtime_error("a gateway runs only once: make a new one");
        running_ = std::async(std::launch::async, [this] { gateway_->run(); }).share();
    }

    bool has_ended() const
    {
        return running_.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
    }

    py::list take(double wait_s)
    {
        {
            const py::gil_scoped_release released;
            mailbox_.await_frames(wait_s);
        }
        return mailbox_.empty();
    }

    /// Waits for its end, and throws what has ended it.
    void join() const { running_.get(); }

    bool send(const py::bytes& payload) { return gateway_->send(bytes_of(payload)); }
    void stop() { gateway_->stop(); }
    void set_plan(const PlanTuple& plan) { gateway_->set_plan(plan_of(plan)); }

    py::object status() const
    {
        const std::optional<gateway::Gateway::State> state = gateway_->state();
        return state ? dict_of(status_record(*state)) : py::none();
    }

private:
    Mailbox mailbox_;
    std::unique_ptr<gateway::Gateway> gateway_;
    std::shared_future<void> running_; ///< last, so that it ends before the rest is destroyed
};

} // namespace

void bind_gateway(py::module_& module)
{
    py::class_<BackgroundGateway>(module, "Gateway")
        .def(py::init<const py::kwargs&>())
        .def("start", &BackgroundGateway::start)
        .def("has_ended", &BackgroundGateway::has_ended)
        .def("take", &BackgroundGateway::take)
        .def("join", &BackgroundGateway::join, py::call_guard<py::gil_scoped_release>())
        .def("send", &BackgroundGateway::send)
        .def("stop", &BackgroundGateway::stop)
        .def("set_plan", &BackgroundGateway::set_plan)
        .def("status", &BackgroundGateway::status);
    module.def("load_plan", loaded_plan);
}

} // namespace gr::chirphop::bindings
