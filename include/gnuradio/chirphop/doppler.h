// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/gps.h>

#include <memory>

namespace gr::chirphop {

/// A moving transmitter's Doppler shift, which a receiver takes out of its input. Any thread may
/// ask it.
class CHIRPHOP_API Doppler
{
public:
    virtual ~Doppler() = default;

    /// It is positive while the transmitter comes nearer. `carrier_hz` is 0 if it is unknown.
    virtual double shift_hz(double unix_time_s, double carrier_hz) const = 0;

    /// A line for the user on the time from then on. Throws std::invalid_argument if it can be of
    /// no use for that time or carrier.
    virtual std::string summary(double unix_time_s, double duration_s, double carrier_hz) const = 0;
};

// These throw std::invalid_argument, naming the fix.

/// From a file whose lines are a Unix time and a shift in Hz.
CHIRPHOP_API std::shared_ptr<const Doppler> doppler_from_file(const std::string& path);

/// From a file of two-line orbital elements. `satellite` is a name or a catalogue number, and may
/// be empty if the file has only one.
CHIRPHOP_API std::shared_ptr<const Doppler>
doppler_from_orbit(const std::string& path, const std::string& satellite, const Location& location);

/// From a tracking program such as gpredict, which connects to [HOST:]PORT as to Hamlib's rigctld.
CHIRPHOP_API std::shared_ptr<const Doppler> doppler_from_rigctl(const std::string& address);

} // namespace gr::chirphop
