// SPDX-License-Identifier: GPL-3.0-or-later

#include "gateway/radio.h"

#include "base/require.h"
#include "receiver/coverage.h"

#include <thread>
#include <utility>

namespace gr::chirphop::gateway {
namespace {

constexpr double default_stall_s = 2;
/// The radio's time is its samples'. The computer's clock only fills in between chunks, for at most
/// this long, so that the time does not run away from a radio that pauses.
constexpr double max_extrapolation_s = 0.1;
/// Opening a USRP may load its FPGA.
constexpr double longest_opening_s = 120;
constexpr double reopening_pause_s = 1;
constexpr double read_wait_s = 0.1;
/// A clock that gains this much on the computer's at once has been set.
constexpr double max_leap_s = 5;
/// I or Q counts as clipped from here on: a radio's digital filters round off the ADC's limit.
constexpr float clip_level = 0.95F;
/// A smaller share of clipped samples is a click, which does little harm.
constexpr double min_clipped_share = 1e-3;

/// Without samples for this long, a radio has stalled. A simulated radio that pauses on purpose
/// needs longer, which CHIRPHOP_STALL_S gives.
double stall_s()
{
    const char* text = std::getenv("CHIRPHOP_STALL_S");
    const double given_s = text != nullptr ? std::strtod(text, nullptr) : 0;
    return given_s > 0 ? given_s : default_stall_s;
}

std::vector<ChannelBand> bands_to_cover(const ListeningRequest& listening, const RadioConfig& radio)
{
    const Settings& settings = listening.settings();
    require(listening.names_channels(), "no channels are given: give {}, as in EU868, or {}",
            settings.spelled("plan"), settings.spelled("freq_hz"));
    if (!listening.is_search())
        return bands_of(listening.at({}));
    // Most radios pass this much of a rate of 2 MS/s, and it holds every channel of EU868.
    constexpr double usual_search_hz = 1.6e6;
    require(radio.center_hz.has_value(),
            "{} auto needs to know where to tune the radio: give {}, as in 868M",
            settings.spelled("plan"), settings.spelled("center_hz"));
    return {{radio.center_hz.value_or(0), radio.rate_hz ? 0 : usual_search_hz}};
}

} // namespace

SourceFactory radio_source(const RadioConfig& config)
{
    RadioRequest{config}.check();
    return [config](const SourceContext& gateway) {
        constexpr std::size_t max_bands = 256;
        RadioRequest request{config, bands_to_cover(gateway.listening, config),
                             (gateway.transmit_band.low_hz + gateway.transmit_band.high_hz) / 2};
        require(request.bands.size() <= max_bands,
                "{} channels are too many: give up to 128 for each modem", request.bands.size());
        auto radio = std::make_shared<Radio>(request, gateway.report);
        gateway.report("opening " + request.device);
        return radio;
    };
}

Radio::Radio(RadioRequest request, Report report)
    : request_(std::move(request)), report_(std::move(report))
{
    request_.check();
}

Radio::~Radio()
{
    if (process_)
        process_->finish(is_streaming_ ? 3 : 0);
}

std::optional<Chunk> Radio::read()
{
    try {
        std::optional<Chunk> chunk = listen();
        report_gps();
        return chunk;
    } catch (const std::exception& error) {
        if (tuning_.rate_hz == 0)
            throw;
        give_up(error.what());
        return std::nullopt;
    }
}

std::optional<Chunk> Radio::listen()
{
    if (!process_) {
        if (seconds_since(last_change_) < reopening_pause_s) {
            std::this_thread::sleep_for(std::chrono::duration<double>(read_wait_s));
            return std::nullopt;
        }
        last_change_ = Clock::now();
        const std::lock_guard lock(mutex_);
        process_ = std::make_shared<RadioProcess>(request_, report_);
    }
    std::optional<Message> message = process_->receive(read_wait_s);
    if (!message) {
        // A stream's sender may come at any time.
        const bool is_overdue = is_streaming_ ? seconds_since(arrival_) > stall_s()
                                              : request_.kind() != "zmq" &&
                                                    seconds_since(last_change_) > longest_opening_s;
        if (is_overdue)
            throw std::runtime_error("it gives no samples");
        return std::nullopt;
    }
    if (message->header.kind == Message::Kind::samples)
        return take(*message);
    take_report(*message);
    return std::nullopt;
}

void Radio::take_report(const Message& message)
{
    if (message.header.kind == Message::Kind::transmitter) {
        const std::lock_guard lock(mutex_);
        tx_rate_hz_ = message.header.tuning.rate_hz;
    } else if (message.header.kind == Message::Kind::burst_failed) {
        ++failed_downlinks_;
        report_("a downlink was not sent: " + message.text);
    } else if (message.header.kind == Message::Kind::pulse) {
        const std::lock_guard lock(mutex_);
        gps_trouble_ = "the pulses per second are missing or irregular";
        gps_clock_.add({message.header.time.value_or(Timestamp{}), message.header.gps_s, 1,
                        message.header.location});
    } else if (message.header.kind == Message::Kind::gps_lost) {
        const std::lock_guard lock(mutex_);
        gps_trouble_ = message.text;
        gps_clock_.reset();
    } else if (notes_.insert(message.text).second) {
        report_(message.text);
    }
}

void Radio::report_gps()
{
    if (gps_trouble_.empty() || !is_streaming_)
        return;
    const std::string news =
        gps() ? "GPS time is locked"
              : "there is no GPS time, since " + gps_trouble_ +
                    ": uplinks get no GPS or fine timestamps, and nothing is sent for class B";
    if (std::exchange(gps_news_, news) != news)
        report_(news);
}

std::optional<GpsReference> Radio::gps() const
{
    const std::lock_guard lock(mutex_);
    std::optional<GpsReference> reference =
        is_streaming_ ? gps_clock_.reference(end_ - offset_s_) : std::nullopt;
    if (reference)
        reference->pulse = reference->pulse + offset_s_;
    return reference;
}

void Radio::check_level(const Message& message)
{
    int clipped = 0;
    for (const Sample& sample : message.samples)
        clipped += std::max(std::abs(sample.real()), std::abs(sample.imag())) >= clip_level ? 1 : 0;
    const double each = static_cast<double>(message.samples.size()) / request_.inputs;
    if (clipped <= min_clipped_share * each)
        return;
    if (clipped_s_ == 0)
        report_("the radio's input clips, which hides weak frames: lower --gain");
    clipped_s_ += each / tuning_.rate_hz;
}

Chunk Radio::take(Message& message)
{
    const Tuning& tuning = message.header.tuning;
    const bool is_first = tuning_.rate_hz == 0;
    if (is_first)
        tuning_ = tuning;
    require(std::abs(tuning.rate_hz - tuning_.rate_hz) < 0.01 &&
                std::abs(tuning.center_hz - tuning_.center_hz) < 100,
            "it now gives {} around {}, and no longer {} around {}: restart to follow it",
            hertz(tuning.rate_hz), hertz(tuning.center_hz), hertz(tuning_.rate_hz),
            hertz(tuning_.center_hz));
    if (!std::exchange(last_trouble_, {}).empty()) {
        ++reopenings_;
        report_(request_.device + " works again");
    }
    if (request_.kind() != "zmq") // a stream may have any scale
        check_level(message);

    const std::lock_guard lock(mutex_);
    const double elapsed_s = seconds_since(arrival_);
    const Timestamp radio_time = message.header.time.value_or(Timestamp{});
    const double leap_s = radio_time + offset_s_ - end_;
    if (!is_first && (leap_s < -1e-3 || leap_s > elapsed_s + max_leap_s ||
                      (!is_streaming_ && leap_s < elapsed_s - 0.5)))
        offset_s_ += elapsed_s - leap_s;
    const Timestamp start = radio_time + offset_s_;
    Chunk chunk{start.seconds(), {}, start};
    const auto each = static_cast<std::ptrdiff_t>(message.samples.size()) / request_.inputs;
    for (int input = 0; input < request_.inputs; ++input)
        chunk.inputs.emplace_back(message.samples.begin() + input * each,
                                  message.samples.begin() + (input + 1) * each);
    end_ = start + static_cast<double>(each) / tuning_.rate_hz;
    arrival_ = Clock::now();
    is_streaming_ = true;
    return chunk;
}

void Radio::give_up(const std::string& reason)
{
    if (std::exchange(last_trouble_, reason) != reason)
        report_(request_.device + ": " + reason + "; opening it again");
    last_change_ = Clock::now();
    const std::lock_guard lock(mutex_);
    process_.reset();
    is_streaming_ = false;
    tx_rate_hz_ = 0;
    gps_clock_.reset();
}

std::optional<double> Radio::now_s() const
{
    const std::lock_guard lock(mutex_);
    if (!is_streaming_)
        return std::nullopt;
    return end_.seconds() + std::min(seconds_since(arrival_), max_extrapolation_s);
}

void Radio::send(const Downlink& downlink) const
{
    std::unique_lock lock(mutex_);
    const std::shared_ptr<const RadioProcess> process = process_;
    const Timestamp start = downlink.start - offset_s_;
    const Message::Header burst{
        Message::Kind::burst, start, {tx_rate_hz_, downlink.request.freq_hz}};
    lock.unlock();
    if (burst.tuning.rate_hz == 0 || start.whole_s() < 0)
        throw std::runtime_error("the radio is not there");
    const DownlinkRequest& request = downlink.request;
    process->send(burst,
                  request.transmitter.modulate(request.payload, burst.tuning.rate_hz).samples(),
                  downlink.amplitude);
}

} // namespace gr::chirphop::gateway
