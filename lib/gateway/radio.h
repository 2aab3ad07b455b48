// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/gateway/downlinks.h>
#include <gnuradio/chirphop/gateway/source.h>
#include <gnuradio/chirphop/output.h>

#include "gateway/gps_clock.h"
#include "gateway/radio_process.h"

#include <atomic>
#include <mutex>
#include <set>

namespace gr::chirphop::gateway {

/// A radio or a stream that stays up: when it stalls or goes, it is reported and opened again.
/// Its time is the radio's own clock at first, and runs on if that clock is reset.
class Radio : public Source
{
public:
    Radio(RadioRequest request, Report report);
    ~Radio() override;

    /// Throws only if the radio has never worked.
    std::optional<Chunk> read() override;
    Tuning tuning() const override { return tuning_; }

    std::optional<std::int64_t> reopenings() const override { return reopenings_; }
    bool is_radio() const override { return true; }
    double clipped_s() const override { return clipped_s_; }

    // Any thread may call these.

    /// Nothing while the radio is down. It stands still soon after the last samples.
    std::optional<double> now_s() const override;

    /// Throws std::runtime_error if the radio is not there.
    void send(const Downlink& downlink) const override;

    std::int64_t failed_downlinks() const override { return failed_downlinks_; }

    bool has_gps() const override { return request_.kind() == "uhd" && request_.has_gps(); }
    std::optional<GpsReference> gps() const override;

private:
    std::optional<Chunk> listen();
    Chunk take(Message& message);
    void take_report(const Message& message);
    void check_level(const Message& message);
    void report_gps();
    void give_up(const std::string& reason);

    RadioRequest request_;
    Report report_;
    Tuning tuning_;
    Clock::time_point last_change_; ///< when the process started or ended
    std::string last_trouble_;
    std::int64_t reopenings_ = 0;
    std::set<std::string> notes_; ///< each is reported once, however often the radio is opened
    double clipped_s_ = 0;
    std::string gps_trouble_; ///< as the driver has told it
    std::string gps_news_;    ///< as last reported
    std::atomic<std::int64_t> failed_downlinks_ = 0;

    mutable std::mutex mutex_; ///< for the rest, which only read() changes
    std::shared_ptr<RadioProcess> process_;
    bool is_streaming_ = false;
    double tx_rate_hz_ = 0;
    double offset_s_ = 0; ///< from the radio's clock to ours
    Timestamp end_;       ///< of the last samples
    Clock::time_point arrival_;
    GpsClock gps_clock_;
};

} // namespace gr::chirphop::gateway
