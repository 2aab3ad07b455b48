// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "experiments/curves.h"

#include <functional>

namespace gr::chirphop::sim {

/// What a paper states, beside what its receiver and ours give here. A text may be empty.
struct Claim {
    std::string what;
    std::string stated;
    std::string published;
    std::string ours;
};

/// From a first value to a last, in steps.
struct Steps {
    double first;
    double last;
    double step = 1;
};

/// Runs the simulations of one figure, and gathers its curves and its claims.
class Lab
{
public:
    /// Told a curve's label, and the share of it that is done.
    using Progress = std::function<void(const std::string&, double)>;

    /// `effort` multiplies the frames of each point, and the scenes of each load.
    Lab(double effort, int seed, int threads, Progress progress)
        : effort_(effort), seed_(seed), threads_(threads), progress_(std::move(progress))
    {
    }

    /// The rows of `chirphop simulate` with these options.
    std::vector<Record> run(const std::string& label, const std::string& options, Steps snrs_db,
                            int frames) const;

    /// Adds such a curve, and returns the SNR at which it falls to `level` for good.
    double threshold(const std::string& label, const std::string& options, Steps snrs_db,
                     int frames, double level);

    /// Adds a curve against the load, and returns the kbit/s at which 90 % of the frames arrive.
    /// `weakest_db` is empty, or has the SNR of the weakest frames.
    double capacity(const std::string& label, const std::string& options, Steps loads,
                    const std::vector<double>& weakest_db = {});

    void add(const std::string& label, std::vector<Record> points,
             Curve::Style style = Curve::Style::measured);

    /// Marks pairs of x and y that the paper's text gives.
    void mark(const std::vector<std::pair<double, double>>& stated);

    Figure figure;
    std::vector<Claim> claims;

private:
    std::vector<Record> simulate(const std::string& label, const std::string& options,
                                 const std::vector<double>& snrs_db, int seed) const;

    double effort_;
    int seed_;
    int threads_;
    Progress progress_;
};

/// The x at which `y_key` last falls through `level`, between the two points there. Not a number if
/// it does not.
double crossing(const std::vector<Record>& points, const std::string& x_key,
                const std::string& y_key, double level);

/// A result for a claim, as in "-12.5 dB". One that is not a number is "not reached".
std::string amount(double value, const std::string& unit, int decimals = 1);
inline std::string decibels(double value) { return amount(value, "dB"); }

/// One figure of a paper.
struct Recipe {
    std::string name;
    void (*make)(Lab& lab);
};

std::vector<Recipe> xu_recipes();
std::vector<Recipe> ameloot_recipes();
std::vector<Recipe> elshabrawy_recipes();
std::vector<Recipe> chen_recipes();
std::vector<Recipe> bukhari_recipes();

} // namespace gr::chirphop::sim
