// SPDX-License-Identifier: GPL-3.0-or-later

#include "front_end/interference/nuller.h"

namespace gr::chirphop::interference {
namespace {

constexpr int piece = Blanker::piece;
/// R is averaged over this many stretches. Fewer follow a frame's start sooner, and null less
/// exactly.
constexpr double background_stretches = 4;
/// A direction is weighted once it has this many times its usual power.
constexpr double nulling_ratio = 2;

template <typename Rows>
dsp::AntennaRows rows_from(const Rows& rows, int first)
{
    dsp::AntennaRows later;
    for (const Sample* row : rows)
        later.push_back(row + first);
    return later;
}

template <typename Rows>
dsp::PerAntenna values_at(const Rows& rows, int index)
{
    dsp::PerAntenna values;
    for (const Sample* row : rows)
        values.push_back(row[index]);
    return values;
}

double weight_for(double power) { return power > nulling_ratio ? 1 / power : 1; }

} // namespace

void Nuller::advance(std::vector<Filter>& filters, std::int64_t ready)
{
    for (; finished_ + Blanker::stretch <= ready; finished_ += Blanker::stretch) {
        Rows stretch;
        Blanker::Hits hits;
        for (Filter& filter : filters) {
            stretch.push_back(filter.stream().at(finished_));
            hits |= filter.blanker().take_hits();
        }
        learn(stretch, hits);
        if (hits.any())
            weigh(stretch, hits);
    }
}

void Nuller::learn(const Rows& stretch, Blanker::Hits hits)
{
    // The pieces beside a hit hold its edges.
    hits |= hits << 1 | hits >> 1;
    const double clean_share = 1 - static_cast<double>(hits.count()) / Blanker::pieces;
    background_.forget(clean_share / background_stretches);
    for (int first = 0, end = 0; first < Blanker::pieces; first = ++end) {
        while (end < Blanker::pieces && !hits[end])
            ++end;
        background_.add(rows_from(stretch, first * piece), (end - first) * piece);
    }
}

/// In the whitened antennas R is I, and B is taken as one direction on top of white noise.
void Nuller::weigh(const Rows& stretch, Blanker::Hits hits) const
{
    const int antennas = background_.antennas();
    const dsp::Whitener whitener(background_);
    std::array<dsp::PerAntenna, Blanker::stretch> whitened;
    dsp::Covariance burst(antennas);
    for (int n = 0; n < Blanker::stretch; ++n)
        if (hits[n / piece])
            burst.add(whitened[n] = whitener.whiten(values_at(stretch, n)));
    const dsp::PerAntenna source = burst.strongest_beam();

    // What one unit along that direction is on the antennas.
    const dsp::PerAntenna source_gains = background_.correlations(whitener.on_antennas(source));
    for (int first = 0; first < Blanker::stretch; first += piece) {
        if (!hits[first / piece])
            continue;
        std::array<dsp::Gain, piece> along;
        double power = 0;
        double other_power = 0;
        for (int n = 0; n < piece; ++n) {
            along[n] = dsp::combine(source, whitened[first + n]);
            power += std::norm(along[n]) / piece;
            other_power += (dsp::energy_of(whitened[first + n]) - std::norm(along[n])) /
                           (piece * (antennas - 1));
        }
        const double other_weight = weight_for(other_power);
        for (int antenna = 0; antenna < antennas; ++antenna)
            for (int n = 0; n < piece; ++n) {
                Sample& sample = stretch[antenna][first + n];
                sample = other_weight * dsp::Gain(sample) +
                         (weight_for(power) - other_weight) * along[n] * source_gains[antenna];
            }
    }
}

} // namespace gr::chirphop::interference
