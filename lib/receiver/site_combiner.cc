// SPDX-License-Identifier: GPL-3.0-or-later

#include "receiver/site_combiner.h"

#include "receiver/kept_frame.h"

#include <algorithm>
#include <numeric>

namespace gr::chirphop {
namespace {

/// The recordings start within 10 ms of each other, and their crystals differ by up to 50 ppm.
constexpr Combiner::Config recordings{Combiner::Config{}.window_s, 0.01, false, 50e-6};

/// A site has given a frame or its copy by this long after its end, unless others overlap it.
constexpr double settling_s = 0.5;

/// What all the other sites' copies say together, with the shape and the time of the best of them.
std::optional<Cue> cue_for(std::size_t site, const std::map<std::size_t, Frame>& copies)
{
    const Frame* best = nullptr;
    for (const auto& [other, copy] : copies)
        if (other != site && (best == nullptr || quality_of(copy) > quality_of(*best)))
            best = &copy;
    if (best == nullptr)
        return std::nullopt;
    SoftCopy sum = *best->copy;
    for (const auto& [other, copy] : copies)
        if (other != site && &copy != best && copy.copy->has_header &&
            whole_likeness(normalised(copy.copy->symbols), normalised(best->copy->symbols)) > 0)
            add_symbols(sum.symbols, copy.copy->symbols);
    Cue cue{*best, recordings.clock_error_at(best->time_s)};
    cue.frame.copy = std::make_shared<SoftCopy>(std::move(sum));
    return cue;
}

} // namespace

SiteCombiner::SiteCombiner(CopyCodes codes, std::vector<LookFor> sites)
    : sites_(std::move(sites)), combiner_(std::move(codes), recordings)
{
}

bool SiteCombiner::Heard::has_settled(double until_s) const
{
    return first.time_s + first.duration_s + settling_s <= until_s;
}

SiteCombiner::Heard& SiteCombiner::heard_as(const Frame& frame)
{
    const auto known = std::find_if(heard_.begin(), heard_.end(), [&](const Heard& heard) {
        const Frame& other = heard.first;
        // A copy without a header has no known end.
        return other.freq_hz == frame.freq_hz && other.bw_hz == frame.bw_hz &&
               other.modem() == frame.modem() &&
               record_of(other).integer("sf", 0) == record_of(frame).integer("sf", 0) &&
               std::abs(other.time_s - frame.time_s) <
                   std::max(recordings.clock_error_at(frame.time_s),
                            std::min(other.duration_s, frame.duration_s) / 2);
    });
    return known != heard_.end() ? *known : heard_.emplace_back(Heard{without_copy(frame)});
}

std::optional<Frame> SiteCombiner::combine(const Frame& copy, std::size_t site)
{
    const std::optional<Combiner::Combined> combined = combiner_.add(copy, std::to_string(site));
    return combined ? std::optional(combined->frame) : std::nullopt;
}

std::optional<Frame> SiteCombiner::add(const Frame& frame, std::size_t site)
{
    if (frame.copy) {
        Frame& kept = heard_as(frame).copies.try_emplace(site, frame).first->second;
        if (quality_of(frame) > quality_of(kept))
            kept = frame;
    }
    std::optional<Frame> good = frame.copy               ? combine(frame, site)
                                : combiner_.admit(frame) ? std::optional(frame)
                                                         : std::nullopt;
    if (good || !frame.copy)
        heard_as(good ? *good : frame).is_decoded = true;
    return good;
}

/// The sites that lack the frame come first. Those that have it read it again, since they track it
/// better with the others' help.
std::optional<Frame> SiteCombiner::follow(Heard& heard, double until_s)
{
    std::vector<std::size_t> order(sites_.size());
    std::iota(order.begin(), order.end(), 0);
    const auto rank_of = [&](std::size_t site) {
        const auto own = heard.copies.find(site);
        return own == heard.copies.end() ? std::pair(false, -HUGE_VAL) : quality_of(own->second);
    };
    std::stable_sort(order.begin(), order.end(),
                     [&](std::size_t a, std::size_t b) { return rank_of(a) < rank_of(b); });
    for (const std::size_t site : order) {
        const std::optional<Cue> cue = cue_for(site, heard.copies);
        const std::optional<Frame> copy = cue ? sites_[site](*cue) : std::nullopt;
        if (!copy)
            continue;
        // Its header may be the first, and show that the frame goes on.
        heard.first.duration_s = std::max(heard.first.duration_s, copy->duration_s);
        if (!heard.has_settled(until_s))
            return std::nullopt;
        heard.copies[site] = *copy;
        if (std::optional<Frame> good = combine(*copy, site))
            return good;
    }
    return std::nullopt;
}

std::vector<Frame> SiteCombiner::follow_cues(double until_s)
{
    std::vector<Frame> frames;
    heard_.remove_if([&](Heard& heard) {
        if (!heard.has_settled(until_s))
            return false;
        if (std::optional<Frame> good = heard.is_decoded ? std::nullopt : follow(heard, until_s))
            frames.push_back(std::move(*good));
        return heard.has_settled(until_s);
    });
    return frames;
}

} // namespace gr::chirphop
