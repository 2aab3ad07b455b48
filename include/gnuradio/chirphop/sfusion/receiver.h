// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/air.h>
#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/counters.h>
#include <gnuradio/chirphop/frame.h>
#include <gnuradio/chirphop/lora/config.h>
#include <gnuradio/chirphop/multi_receiver.h>

#include <memory>

namespace gr::chirphop::sfusion {

/// By how much separate receivers' times for one frame may differ, unless a combiner is told.
constexpr double default_window_s = 0.5;

/// Whose whole receiver it is. docs/papers.md says which other settings the paper's takes.
enum class Design {
    own,
    chen ///< Chen et al. (2025)
};

struct CHIRPHOP_API ReceiverConfig {
    double rate_hz = 0;
    double center_hz = 0; ///< 0 if unknown: channels are then given as offsets
    std::vector<lora::Channel> channels{lora::Channel{}};
    /// Inputs whose samples are combined: antennas on one clock, or separate receivers with their
    /// own delay, carrier and clock errors. It finds out which for each frame. The inputs must
    /// start within a symbol of each other.
    int inputs = 1;
    bool coherent = true; ///< whether to try adding the repeats in phase, when a frame fails
    lora::Decoding decoding = lora::Decoding::list;
    int pilot_spacing = Format{}.pilot_spacing;
    bool show_bad = false;
    int threads = 0; ///< 0: one for each core; channels run in parallel
    AirConfig air{};
    Design design = Design::own;

    /// Throws std::invalid_argument, naming the setting and the fix.
    void check() const;
};

/// Samples in, frames out. It finds fusion, coding rate, length and delimiter by itself. A frame
/// comes out at its end, and no sooner than 64 symbols after its preamble.
class CHIRPHOP_API Receiver
{
public:
    explicit Receiver(const ReceiverConfig& config);
    Receiver(Receiver&&) noexcept;
    Receiver& operator=(Receiver&&) noexcept;
    ~Receiver();

    /// `count` samples from each input. Returns the frames that they complete.
    std::vector<Frame> push(const std::vector<const Sample*>& inputs, std::size_t count);
    std::vector<Frame> push(const Sample* samples, std::size_t count)
    {
        return push(std::vector{samples}, count);
    }

    /// Ends the input and returns the remaining frames. No samples may follow.
    std::vector<Frame> finish();

    Counters counters() const;

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

/// This modem's part in a MultiReceiver. The Listening gives the input, `show_bad` and the threads.
CHIRPHOP_API ModemConfig modem_config(const ReceiverConfig& config);

} // namespace gr::chirphop::sfusion

namespace gr::chirphop {

template <>
struct Names<sfusion::Design> {
    static constexpr auto what = "receiver for SFusion";
    static constexpr std::array list{"own", "chen"};
};

} // namespace gr::chirphop
