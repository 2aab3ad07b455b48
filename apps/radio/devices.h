// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "gateway/tuning.h"
#include "known_radios.h"

#include <gnuradio/basic_block.h>

namespace gr::chirphop::radio {

/// Sends a message to the command. Any thread may call it.
using Tell = std::function<void(const gateway::Message&)>;

/// A source that is set up, and what it really does.
struct Device {
    gr::basic_block_sptr block;
    Tuning tuning; ///< zeros if the stream's tags tell it
    /// If set, it must be called once the flowgraph runs.
    std::function<void()> start_stream{};
    /// Set if the radio's clock must be checked. It makes the block tag the time again.
    std::function<void()> ask_for_stamp{};
};

/// A sink that is set up. Bursts go to its first input, and any other wants zeros.
struct Sink {
    gr::basic_block_sptr block;
    int channels = 1;
    Tuning tuning{}; ///< the centre is the LO's frequency
    /// How far from the LO the radio can put a burst by shifting it digitally.
    double reach_hz = 0;
};

struct Devices {
    std::optional<Device> source;
    std::optional<Sink> sink{};
    /// Null, unless it has GPS time. It tells of the latest pulse if that is new, and may wait for
    /// one.
    std::function<void()> watch_gps{};
};

// Each throws std::invalid_argument for a setting that the radio does not have.
Devices open_usrp(const gateway::RadioRequest& request, const Tell& tell);
Device soapy_source(const gateway::RadioRequest& request);
Device zmq_source(const gateway::RadioRequest& request);

/// The rates to choose among: the request's, or what `nearest` makes of some round ones.
std::vector<double> rates_to_try(const gateway::RadioRequest& request, const RadioProfile& profile,
                                 const std::function<double(double)>& nearest);

/// One channel's amplifiers, whatever the driver. A stage without a name is all of them together.
struct GainControl {
    std::vector<std::string> stages;
    std::function<std::pair<double, double>(const std::string& stage)> range_db;
    std::function<void(const std::string& stage, double gain_db)> set;
};

// Each sets the overall gain, or a default, and then the stages that the request names.
void set_rx_gain(const GainControl& control, const gateway::RadioRequest& request,
                 const RadioProfile& profile);
void set_tx_gain(const GainControl& control, const gateway::RadioRequest& request);

/// Refuses a `wanted` name that is not among the radio's; returns whether one is wanted.
bool is_chosen(const std::string& wanted, const std::vector<std::string>& choices,
               const char* what);

void check_frequency(double freq_hz, double lowest_hz, double highest_hz);

} // namespace gr::chirphop::radio
