// SPDX-License-Identifier: GPL-3.0-or-later

// SGP4, from a library, says where a satellite is. This file says how that looks from the ground.

#include <gnuradio/chirphop/doppler.h>

#include "base/require.h"
#include "doppler/elements.h"
#include "orbit_script.h"
#include "system/python_script.h"
#include "text/text.h"

#include <Eigen/Geometry>

#include <filesystem>
#include <future>
#include <map>
#include <sstream>

namespace gr::chirphop {
namespace {

using Vector = Eigen::Vector3d;

constexpr double light_km_s = 299792.458;
constexpr double radians_a_degree = M_PI / 180;
constexpr double seconds_a_day = 86400;
constexpr double earth_turn_rad_s = 7.292115e-5;
/// The orbit is computed for so many seconds at a time, and so many before they are needed.
constexpr int stretch_s = 600;
constexpr int lead_s = 30;
/// A low orbit's older elements may be wrong by seconds.
constexpr double max_fresh_days = 14;

/// The satellite as the station sees it.
struct Sight {
    double range_rate_km_s;
    double elevation_deg;
};

/// Greenwich mean sidereal time (Meeus 1998, equation 12.4), with UTC for UT1.
double sidereal_rad(double unix_time_s)
{
    constexpr double j2000_unix_s = 946728000;
    const double days = (unix_time_s - j2000_unix_s) / seconds_a_day;
    return radians_a_degree * std::fmod(280.46061837 + 360.98564736629 * days, 360);
}

/// The station lies on the ellipsoid of WGS 84, and turns with the Earth in the satellite's frame.
Sight sight_of(const Vector& position, const Vector& velocity, const Location& location,
               double unix_time_s)
{
    constexpr double equator_km = 6378.137;
    constexpr double eccentricity_squared = 6.69437999e-3;
    const double latitude = radians_a_degree * location.latitude_deg;
    const double longitude = radians_a_degree * location.longitude_deg + sidereal_rad(unix_time_s);
    const Vector up(std::cos(latitude) * std::cos(longitude),
                    std::cos(latitude) * std::sin(longitude), std::sin(latitude));
    const double normal_km = equator_km / std::sqrt(1 - eccentricity_squared * up.z() * up.z());
    const Vector station = (normal_km + location.height_m / 1e3) * up -
                           eccentricity_squared * normal_km * up.z() * Vector::UnitZ();
    const Vector towards = (position - station).normalized();
    return {towards.dot(velocity - earth_turn_rad_s * Vector::UnitZ().cross(station)),
            std::asin(towards.dot(up)) / radians_a_degree};
}

/// One for each second of a stretch, and one for its end.
std::vector<Sight> sights_in(std::int64_t stretch, const Elements& elements,
                             const Location& location)
{
    const std::int64_t start_s = stretch * stretch_s;
    std::vector<Sight> sights;
    try {
        std::istringstream lines(
            run_python(orbit_script, {std::to_string(start_s), std::to_string(stretch_s + 1)},
                       elements.first_line + "\n" + elements.second_line));
        for (Vector at, speed;
             lines >> at.x() >> at.y() >> at.z() >> speed.x() >> speed.y() >> speed.z();)
            sights.push_back(
                sight_of(at, speed, location,
                         static_cast<double>(start_s) + static_cast<double>(sights.size())));
        if (sights.size() != stretch_s + 1)
            throw std::runtime_error("its elements are no orbit");
    } catch (const std::runtime_error& error) {
        throw std::invalid_argument(fmt::format("cannot tell where {} is at {}: {}", elements.name,
                                                second_text(static_cast<double>(start_s)),
                                                error.what()));
    }
    return sights;
}

class Orbit : public Doppler
{
public:
    Orbit(std::string path, std::string satellite, const Location& location)
        : path_(std::move(path)), satellite_(std::move(satellite)), location_(location),
          elements_(read_elements())
    {
    }

    double shift_hz(double unix_time_s, double carrier_hz) const override
    {
        return -carrier_hz * sight_at(unix_time_s).range_rate_km_s / light_km_s;
    }

    std::string summary(double unix_time_s, double duration_s, double carrier_hz) const override
    {
        require(carrier_hz > 0,
                "an orbit's Doppler shift depends on the frequency: give the input's centre");
        const auto state_at = [&](double time_s) {
            return fmt::format("{:+.0f} Hz and {:.0f} degrees of elevation at {}",
                               shift_hz(time_s, carrier_hz), sight_at(time_s).elevation_deg,
                               second_text(time_s));
        };
        const std::string start = state_at(unix_time_s);
        const std::string end = duration_s > 0 ? ", to " + state_at(unix_time_s + duration_s) : "";
        const std::lock_guard lock(mutex_);
        const double days = std::abs(unix_time_s - elements_.epoch_unix_s) / seconds_a_day;
        return fmt::format(
            "following {} from {}{}{}", elements_.name, start, end,
            days > max_fresh_days
                ? fmt::format(". Its elements are {:.0f} days from that time: get nearer ones",
                              days)
                : "");
    }

private:
    using Stretch = std::shared_future<std::vector<Sight>>;

    Elements read_elements() const
    {
        const std::string text = read_text_file(path_);
        try {
            return find_elements(text, satellite_);
        } catch (const std::invalid_argument& error) {
            throw std::invalid_argument(path_ + ": " + error.what());
        }
    }

    /// A file that is half written, or gone, leaves the elements as they are.
    void refresh_elements() const
    {
        try {
            if (std::filesystem::is_regular_file(path_))
                elements_ = read_elements();
        } catch (const std::exception&) {
            return;
        }
    }

    Stretch stretch_of(double unix_time_s) const
    {
        constexpr std::size_t max_kept = 4;
        const auto index = static_cast<std::int64_t>(std::floor(unix_time_s / stretch_s));
        const std::lock_guard lock(mutex_);
        if (stretches_.count(index) == 0) {
            if (stretches_.size() == max_kept)
                stretches_.erase(stretches_.begin());
            refresh_elements();
            stretches_[index] =
                std::async(std::launch::async, sights_in, index, elements_, location_);
        }
        return stretches_[index];
    }

    Sight sight_at(double unix_time_s) const
    {
        const Stretch stretch = stretch_of(unix_time_s);
        stretch_of(unix_time_s + lead_s);
        const double into_s = unix_time_s - stretch_s * std::floor(unix_time_s / stretch_s);
        const auto second = std::min(static_cast<int>(into_s), stretch_s - 1);
        const Sight& before = stretch.get().at(second);
        const Sight& after = stretch.get().at(second + 1);
        return {before.range_rate_km_s +
                    (into_s - second) * (after.range_rate_km_s - before.range_rate_km_s),
                before.elevation_deg};
    }

    std::string path_;
    std::string satellite_;
    Location location_;
    mutable std::mutex mutex_; ///< for the rest
    mutable Elements elements_;
    mutable std::map<std::int64_t, Stretch> stretches_;
};

} // namespace

std::shared_ptr<const Doppler>
doppler_from_orbit(const std::string& path, const std::string& satellite, const Location& location)
{
    return std::make_shared<Orbit>(path, satellite, location);
}

} // namespace gr::chirphop
