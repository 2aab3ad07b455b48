// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// A simulation's channel and its scoring apart, for a receiver of one's own.

#include <gnuradio/chirphop/channel_model.h>
#include <gnuradio/chirphop/settings.h>
#include <gnuradio/chirphop/trial.h>

namespace gr::chirphop::sim {

struct Link;
struct Point;

/// The frames of experiment_from(), one at a time.
class CHIRPHOP_API Bench
{
public:
    /// It takes the same keywords and SNRs, but for `load` and `detection_only`.
    explicit Bench(const Settings& settings, std::vector<double> snrs_db = {});

    const SweepConfig& sweep() const { return sweep_; }

    /// The frame of this number, with the noise that an experiment gives it.
    Trial draw(double snr_db, int frame) const;

    /// Throws std::invalid_argument unless the modem is LoRa, and its receiver can be taken apart.
    const LoraStages& stages() const;

private:
    friend class Score;
    std::shared_ptr<const Link> link_;
    SweepConfig sweep_;
};

/// Error rates, gathered frame by frame.
class CHIRPHOP_API Score
{
public:
    Score();
    Score(Score&&) noexcept;
    Score& operator=(Score&&) noexcept;
    ~Score();

    /// The payloads that a receiver has given as good, and those that it has marked as bad.
    void add(const Bytes& sent, const std::vector<Bytes>& good, const std::vector<Bytes>& bad = {});

    /// Frames tell their symbols too.
    void add(const Bench& bench, const Trial& trial, const std::vector<Frame>& frames);

    int lost() const;

    /// The rates of an experiment's row.
    Record row() const;

private:
    std::unique_ptr<Point> point_;
};

} // namespace gr::chirphop::sim
