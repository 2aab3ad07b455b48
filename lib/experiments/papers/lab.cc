// SPDX-License-Identifier: GPL-3.0-or-later

#include "experiments/papers/lab.h"

#include "experiments/experiment.h"

#include <fmt/format.h>

#include <cmath>
#include <sstream>

namespace gr::chirphop::sim {
namespace {

std::vector<double> values_in(const Steps& steps)
{
    std::vector<double> values;
    for (int index = 0; steps.first + index * steps.step < steps.last + 1e-9; ++index)
        values.push_back(steps.first + index * steps.step);
    return values;
}

/// Of an option that is given twice, the last counts.
TextSettings settings_in(const std::string& options)
{
    std::istringstream text(options);
    std::vector<std::pair<std::string, std::string>> given;
    for (std::string word; text >> word;)
        if (word.rfind("--", 0) == 0)
            given.emplace_back(word.substr(2), "");
        else
            given.back().second = word;
    TextSettings settings({});
    std::for_each(given.rbegin(), given.rend(),
                  [&](const auto& option) { settings.assume(option.first, option.second); });
    return settings;
}

} // namespace

std::vector<Record> Lab::simulate(const std::string& label, const std::string& options,
                                  const std::vector<double>& snrs_db, int seed) const
{
    const TextSettings settings =
        settings_in(fmt::format("{} --seed {} --threads {}", options, seed, threads_));
    return experiment_from(settings, snrs_db)([&](double share) { progress_(label, share); });
}

std::vector<Record> Lab::run(const std::string& label, const std::string& options, Steps snrs_db,
                             int frames) const
{
    // A point that has lost a quarter of its frames is known well enough.
    constexpr int least_errors = 10;
    const auto count = static_cast<int>(std::ceil(frames * effort_));
    return simulate(label,
                    fmt::format("--errors {} {} --frames {}", std::max(least_errors, count / 4),
                                options, count),
                    values_in(snrs_db), seed_);
}

double Lab::threshold(const std::string& label, const std::string& options, Steps snrs_db,
                      int frames, double level)
{
    add(label, run(label, options, snrs_db, frames));
    return crossing(figure.curves.back().points, "snr_db", figure.axes.y_key, level);
}

double Lab::capacity(const std::string& label, const std::string& options, Steps loads,
                     const std::vector<double>& weakest_db)
{
    constexpr double least_received = 0.9;
    const std::string own = fmt::format("{} --load {}", options, fmt::join(values_in(loads), ","));
    const int scenes = std::max(1, static_cast<int>(effort_));
    std::vector<Record> points(values_in(loads).size());
    for (int scene = 0; scene < scenes; ++scene) {
        const std::vector<Record> rows = simulate(label, own, weakest_db, seed_ + scene);
        for (std::size_t index = 0; index < rows.size(); ++index)
            for (const char* key : {"offered", "received", "kbit_s"})
                points[index].set(key,
                                  points[index].number(key, 0) + rows[index].number(key) / scenes);
    }
    add(label, points);
    return crossing(points, "kbit_s", "received", least_received);
}

void Lab::add(const std::string& label, std::vector<Record> points, Curve::Style style)
{
    figure.curves.push_back({label, {{"curve", label}}, std::move(points), style});
}

void Lab::mark(const std::vector<std::pair<double, double>>& stated)
{
    std::vector<Record> points;
    points.reserve(stated.size());
    for (const auto& [x, y] : stated)
        points.push_back({{figure.axes.x_key, x}, {figure.axes.y_key, y}});
    add("as the paper states", points, Curve::Style::stated);
}

double crossing(const std::vector<Record>& points, const std::string& x_key,
                const std::string& y_key, double level)
{
    for (std::size_t index = points.size(); index-- > 1;) {
        const double above = points[index - 1].number(y_key);
        const double below = points[index].number(y_key);
        if (below > level)
            break;
        if (above <= level)
            continue;
        // Error rates fall about exponentially. Nothing is known of how one has come to 0.
        const double share =
            below > 0 ? std::log(above / level) / std::log(above / below) : 1 - level / above;
        return points[index - 1].number(x_key) * (1 - share) + points[index].number(x_key) * share;
    }
    return NAN;
}

std::string amount(double value, const std::string& unit, int decimals)
{
    return std::isfinite(value) ? fmt::format("{:.{}f} {}", value, decimals, unit) : "not reached";
}

} // namespace gr::chirphop::sim
