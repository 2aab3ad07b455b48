// SPDX-License-Identifier: GPL-3.0-or-later

#include "doppler/rigctl.h"

#include <gnuradio/chirphop/doppler.h>

#include "base/require.h"
#include "text/text.h"

#include <map>
#include <sstream>
#include <utility>

namespace gr::chirphop {
namespace {

constexpr int rigctl_port = 4532;
constexpr std::size_t max_line_bytes = 256;
/// A frequency further from the carrier than this share of it is another satellite's.
constexpr double max_shift_share = 200e-6;

// Hamlib's codes.
constexpr auto done = "RPRT 0\n";
constexpr auto invalid = "RPRT -1\n";
constexpr auto not_available = "RPRT -11\n";

class Rigctl : public Doppler
{
public:
    explicit Rigctl(const std::string& address)
        : server_(address, "rigctl", rigctl_port, [this](TcpServer::Write write) {
              return std::make_unique<RigctlSession>(rig_, std::move(write));
          })
    {
    }

    double shift_hz(double unix_time_s, double carrier_hz) const override
    {
        return rig_.shift_hz(unix_time_s, carrier_hz);
    }

    std::string summary(double unix_time_s, double duration_s, double carrier_hz) const override
    {
        require(duration_s == 0 && std::abs(unix_time_s - unix_time_now()) < max_delay_s,
                "rigctl gives the Doppler shift of now: for a recording, give a table or orbital "
                "elements");
        require(carrier_hz > 0, "rigctl gives whole frequencies: give the input's centre");
        shift_hz(unix_time_s, carrier_hz); // so that the rig knows its carrier
        return fmt::format("rigctl is at {}, for a downlink at {}", server_.address(),
                           hertz(carrier_hz));
    }

private:
    static constexpr double max_delay_s = 60;

    mutable VirtualRig rig_;
    TcpServer server_;
};

} // namespace

void VirtualRig::tune(double freq_hz)
{
    const std::lock_guard lock(mutex_);
    dial_hz_ = freq_hz;
    curve_.take(unix_time_now(), freq_hz);
}

double VirtualRig::dial_hz() const
{
    const std::lock_guard lock(mutex_);
    return dial_hz_.value_or(carrier_hz_);
}

double VirtualRig::shift_hz(double unix_time_s, double carrier_hz)
{
    const std::lock_guard lock(mutex_);
    carrier_hz_ = carrier_hz;
    const double shift_hz = curve_.at(unix_time_s).value_or(carrier_hz) - carrier_hz;
    return std::abs(shift_hz) <= max_shift_share * carrier_hz ? shift_hz : 0;
}

void RigctlSession::take(std::string& input)
{
    refuse_browser(input);
    for (const char letter : std::exchange(input, {})) {
        require(line_.size() < max_line_bytes, "its line is too long");
        if (letter != '\n')
            line_ += letter;
        else
            write_(answer(std::exchange(line_, {})));
    }
}

std::string RigctlSession::answer(const std::string& line)
{
    // It never transmits, and has one VFO.
    static const std::map<std::string, std::string> fixed{
        {"", ""},        {"t", "0\n"},  {"\\get_ptt", "0\n"}, {"\\chk_vfo", "0\n"},
        {"v", "VFOA\n"}, {"AOS", done}, {"LOS", done},        {"V", done},
        {"M", done},     {"S", done},   {"q", done}};
    std::istringstream words(line);
    std::string command;
    std::string value;
    words >> command >> value;
    if (command == "f" || command == "\\get_freq")
        return fmt::format("{:.0f}\n", rig_.dial_hz());
    if (command != "F" && command != "\\set_freq")
        return fixed.count(command) > 0 ? fixed.at(command) : not_available;
    constexpr double max_freq_hz = 1e12;
    const double freq_hz = parse_hertz(value).value_or(0);
    if (freq_hz <= 0 || freq_hz > max_freq_hz)
        return invalid;
    rig_.tune(freq_hz);
    return done;
}

/// A receiver is made anew whenever a setting changes, and its successor must not lose the port.
std::shared_ptr<const Doppler> doppler_from_rigctl(const std::string& address)
{
    static std::mutex mutex;
    static std::map<std::string, std::weak_ptr<const Doppler>> served;
    const std::lock_guard lock(mutex);
    std::shared_ptr<const Doppler> doppler = served[address].lock();
    if (!doppler)
        served[address] = doppler = std::make_shared<Rigctl>(address);
    return doppler;
}

} // namespace gr::chirphop
