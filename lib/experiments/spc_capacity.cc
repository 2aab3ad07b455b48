// SPDX-License-Identifier: GPL-3.0-or-later

#include "experiments/spc_capacity.h"

#include "base/require.h"
#include "dsp/maths.h"
#include "sim/theory.h"

#include <boost/math/tools/roots.hpp>

namespace gr::chirphop::sim {
namespace {

constexpr int first_sf = 7;
/// Table I: each SF's sensitivity above SF12's.
constexpr BySf<double> gaps_db{14, 11, 8, 5, 2.5, 0};

/// Where a falling function crosses a level.
template <typename Function>
double crossing(Function function, double level, double least, double greatest)
{
    const auto [low, high] =
        boost::math::tools::bisect([&](double x) { return function(x) - level; }, least, greatest,
                                   boost::math::tools::eps_tolerance<double>(16));
    return (low + high) / 2;
}

} // namespace

double coding_gain_db(int sf, int blocks)
{
    constexpr double bit_errors = 1e-5;
    const auto needed_snr = [sf](double symbol_errors) {
        return crossing([sf](double snr) { return noncoherent_symbol_errors(1 << sf, snr); },
                        symbol_errors, 1, 100);
    };
    // A wrong symbol stays wrong only if another of its word is wrong too. Half its bits are wrong.
    return dsp::to_db(needed_snr(2 * bit_errors) /
                      needed_snr(std::sqrt(2 * bit_errors / std::max(1, blocks))));
}

void Network::check() const
{
    require(payload_bytes >= 1 && payload_bytes <= 255, "the length must be 1 to 255 bytes");
    require(channels >= 1 && channels <= 1000, "give 1 to 1000 channels");
    require(interval_s >= 1 && interval_s <= 1e7, "the interval must be 1 to 10000000 seconds");
    require(path_loss_exponent >= 1 && path_loss_exponent <= 10,
            "the path loss exponent must be 1 to 10");
    for (const double gain : gains_db.value_or(BySf<double>{}))
        require(gain >= 0 && gain <= 2.5, "a coding gain must be 0 to 2.5 dB");
}

int Network::blocks(int sf) const
{
    return dsp::ceil_div(std::max(0, 8 * payload_bytes - 4 * sf + 44), 4 * sf);
}

double Network::gain_db(int sf) const
{
    return gains_db ? (*gains_db)[sf - first_sf] : coding_gain_db(sf, blocks(sf));
}

double Network::airtime_s(int sf, bool with_spc) const
{
    return (12.25 + 8 + (blocks(sf) + (with_spc ? 1 : 0)) * (4 + parity_bits)) *
           lora::Format{sf}.symbol_s();
}

BySf<double> Network::shares(const BySf<bool>& with_spc) const
{
    BySf<double> each{};
    double inside = 0;
    for (int index = 0; index < static_cast<int>(each.size()); ++index) {
        const double gap_db = gaps_db[index] - (with_spc[index] ? gain_db(first_sf + index) : 0);
        each[index] = dsp::from_db(-2 * gap_db / path_loss_exponent) - inside;
        inside += each[index];
    }
    return each;
}

double Network::delivery(double devices, const BySf<bool>& with_spc) const
{
    const BySf<double> share = shares(with_spc);
    double sum = 0;
    for (int index = 0; index < static_cast<int>(share.size()); ++index) {
        const double load = share[index] * devices / interval_s *
                            airtime_s(first_sf + index, with_spc[index]) / channels;
        sum += share[index] * std::exp(pure_aloha ? -2 * load : -load);
    }
    return sum;
}

BySf<bool> Network::best_choice(double devices) const
{
    BySf<bool> best{};
    for (int bits = 1; bits < 1 << 5; ++bits) {
        BySf<bool> choice{};
        for (int index = 0; index < 5; ++index)
            choice[index] = (bits >> index & 1) != 0;
        best = delivery(devices, choice) > delivery(devices, best) ? choice : best;
    }
    return best;
}

double Network::capacity(double min_delivery, bool may_use_spc) const
{
    return crossing(
        [&](double devices) {
            return delivery(devices, may_use_spc ? best_choice(devices) : BySf<bool>{});
        },
        min_delivery, 0, 1e15);
}

} // namespace gr::chirphop::sim
