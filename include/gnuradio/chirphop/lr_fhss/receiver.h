// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/air.h>
#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/counters.h>
#include <gnuradio/chirphop/frame.h>
#include <gnuradio/chirphop/multi_receiver.h>

#include <memory>

namespace gr::chirphop::lr_fhss {

struct Channel {
    double freq_hz = 0;
    double bw_hz = 136718.75; ///< narrower frames on the same centre are heard too
};

enum class Demodulation {
    sequence, ///< sequence detection with a tracked phase, iterated with the code
    slope     ///< Bukhari and Zhang (2023), 5.4: the phase's slope between two samples of a bit
};

/// What is done about bits that other frames have hit.
enum class Caed {
    soft,  ///< each bit is weighted by the interference on it, known and measured
    erase, ///< Bukhari and Zhang (2023), 5.5: bits under a known, stronger frame are erased
    off
};

/// Whose whole receiver it is. docs/papers.md says which other settings the paper's takes.
enum class Design {
    own,
    bukhari ///< Bukhari and Zhang (2023)
};

struct CHIRPHOP_API ReceiverConfig {
    double rate_hz = 0;
    double center_hz = 0; ///< 0 if unknown: channels are then given as offsets
    std::vector<Channel> channels{Channel{}};
    int antennas = 1; ///< sampled on one clock
    std::uint32_t sync_word = lorawan_sync_word;
    bool show_bad = false;
    Demodulation demodulation = Demodulation::sequence;
    Caed caed = Caed::soft;
    bool cancellation = true; ///< successive interference cancellation (SIC)
    int threads = 0;          ///< 0: one for each core; channels run in parallel
    AirConfig air{};
    Design design = Design::own;
    int rounds = 2; ///< how often the published receiver acquires, decodes and subtracts

    /// Throws std::invalid_argument, naming the setting and the fix.
    void check() const;
};

/// Samples in, frames out. A frame comes out within 0.3 s of its end; one that others cover may
/// wait up to 3 s more for them to be cancelled. The frames do not depend on how samples are split.
class CHIRPHOP_API Receiver
{
public:
    explicit Receiver(const ReceiverConfig& config);
    Receiver(Receiver&&) noexcept;
    Receiver& operator=(Receiver&&) noexcept;
    ~Receiver();

    /// `count` samples from each antenna. Returns the frames that they complete.
    std::vector<Frame> push(const std::vector<const Sample*>& antennas, std::size_t count);
    std::vector<Frame> push(const Sample* samples, std::size_t count)
    {
        return push(std::vector{samples}, count);
    }

    /// Ends the input and returns the remaining frames. No samples may follow.
    std::vector<Frame> finish();

    /// For a live receiver that falls behind: while this is on, no frame is cancelled.
    void shed_load(bool is_on);
    /// Another name for shed_load().
    void economise(bool is_on) { shed_load(is_on); }

    Counters counters() const;

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

/// This modem's part in a MultiReceiver. The Listening gives the input, `show_bad` and the threads.
CHIRPHOP_API ModemConfig modem_config(const ReceiverConfig& config);

/// As modem_config(), but for frames of any width at any centre, whatever `config.channels` says. A
/// frame's `freq_hz` is then its measured centre, which includes its device offset.
CHIRPHOP_API ModemConfig search_config(const ReceiverConfig& config);

} // namespace gr::chirphop::lr_fhss

namespace gr::chirphop {

template <>
struct Names<lr_fhss::Design> {
    static constexpr auto what = "receiver for LR-FHSS";
    static constexpr std::array list{"own", "bukhari"};
};

template <>
struct Names<lr_fhss::Demodulation> {
    static constexpr auto what = "LR-FHSS demodulation";
    static constexpr std::array list{"sequence", "slope"};
};

template <>
struct Names<lr_fhss::Caed> {
    static constexpr auto what = "CAED setting";
    static constexpr std::array list{"soft", "erase", "off"};
};

} // namespace gr::chirphop
