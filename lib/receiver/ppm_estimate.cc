// SPDX-License-Identifier: GPL-3.0-or-later

#include "receiver/ppm_estimate.h"

#include <algorithm>
#include <cmath>

namespace gr::chirphop {
namespace {

/// Fewer frames would advise sooner, and more often on the word of one transmitter.
constexpr std::size_t min_frames = 20;
/// More would follow a radio that warms up later.
constexpr std::size_t max_frames = 256;
/// Three quarters of the frames must show this error, on one side. A smaller one costs no
/// sensitivity, and is as likely to be the transmitters'.
constexpr double min_error_ppm = 10;
/// A larger error is a wrong channel or centre, and no crystal's.
constexpr double max_error_ppm = 200;

} // namespace

PpmEstimate::PpmEstimate(const Listening& listening) : given_ppm_(listening.air.ppm)
{
    // A modem without spreading factors hops, with a device's own offset as a part of its CFO.
    for (const ModemConfig& modem : listening.modems)
        if (listening.center_hz != 0 && !modem.channels.empty() &&
            !modem.channels.front().sfs.empty())
            modems_.push_back(modem.name);
}

void PpmEstimate::add(const Frame& frame)
{
    if (frame.crc == Crc::bad || frame.freq_hz <= 0 ||
        std::count(modems_.begin(), modems_.end(), frame.modem()) == 0)
        return;
    const std::lock_guard lock(mutex_);
    // A radio that is fast hears every carrier low.
    errors_ppm_.push_back(-1e6 * frame.cfo_hz / frame.freq_hz);
    if (errors_ppm_.size() > max_frames)
        errors_ppm_.pop_front();
}

std::optional<double> PpmEstimate::suggestion() const
{
    const std::lock_guard lock(mutex_);
    const std::size_t count = errors_ppm_.size();
    if (count < min_frames)
        return std::nullopt;
    std::vector<double> sorted(errors_ppm_.begin(), errors_ppm_.end());
    std::sort(sorted.begin(), sorted.end());
    const bool do_agree =
        sorted[count / 4] > min_error_ppm || sorted[count - 1 - count / 4] < -min_error_ppm;
    const double ppm = std::round(given_ppm_ + sorted[count / 2]) + 0.0; // the sum turns -0 into 0
    return do_agree && std::abs(ppm) <= max_error_ppm ? std::optional(ppm) : std::nullopt;
}

} // namespace gr::chirphop
