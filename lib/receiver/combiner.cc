// SPDX-License-Identifier: GPL-3.0-or-later

#include "receiver/combiner.h"

#include "receiver/kept_frame.h"

#include <algorithm>

namespace gr::chirphop {
namespace {

/// These bound the memory, and the work for each copy.
constexpr std::size_t max_copies = 256;
constexpr std::size_t max_bytes = 48 << 20;
constexpr std::size_t max_candidates = 32;
constexpr std::size_t max_members = 8;
constexpr std::size_t max_given = 256;

/// A crystal moves less than this between a frame's transmissions. Where the carrier's frequency is
/// not known, it is taken as the highest of the bands below 1 GHz.
constexpr double max_crystal_change = 1e-6;
constexpr double assumed_carrier_hz = 928e6;
/// A lower frequency is only an offset from an unknown centre.
constexpr double min_known_carrier_hz = 100e6;

/// Copies are added if their tails have this LLR. It is negative for the first two, so that one
/// whose tail has faded still gives its other symbols.
constexpr double min_first_tail_llr = -4;
constexpr double min_further_tail_llr = 2;

/// A copy without a header may have been found at the wrong SFD, if that had faded. Its symbols are
/// then right, but up to so many places off, and its CFO is wrong. It is placed where it has this
/// likeness to another copy.
constexpr int max_shift = 3;
constexpr double min_aligned_llr = 10;

/// Frames whose ends are within so many chips are the same transmission.
constexpr double same_end_chips = 4;

double end_of(const Frame& frame)
{
    return (frame.unix_time ? frame.unix_time->seconds() : frame.time_s) + frame.duration_s;
}

void add_copy(SoftCopy& sum, const SoftCopy& copy)
{
    add_symbols(sum.symbols, copy.symbols);
    sum.assumes_steady_gain |= copy.assumes_steady_gain;
    ++sum.failures; // each copy before it has had a sum of its own
}

} // namespace

CopyCodes copy_codes_of(const std::vector<ModemConfig>& modems)
{
    CopyCodes codes;
    for (const ModemConfig& modem : modems)
        if (modem.copy_code)
            codes[modem.name] = modem.copy_code;
    return codes;
}

std::size_t Combiner::Entry::bytes() const
{
    return 2 * likelihoods.size() *
           (sizeof(lora::SoftSymbol) + likelihoods.front().size() * sizeof(float));
}

void Combiner::Entry::shift(int symbols)
{
    SoftCopy copy = *frame.copy;
    const lora::SoftSymbol unknown(copy.symbols.front().size());
    if (symbols < 0)
        copy.symbols.insert(copy.symbols.begin(), -symbols, unknown);
    else
        copy.symbols.erase(copy.symbols.begin(),
                           copy.symbols.begin() +
                               std::min<std::ptrdiff_t>(
                                   symbols, static_cast<std::ptrdiff_t>(copy.symbols.size()) - 1));
    likelihoods = normalised(copy.symbols);
    frame.copy = std::make_shared<SoftCopy>(std::move(copy));
    is_aligned = true;
}

bool Combiner::is_at_same_time(const Frame& frame, const Frame& other) const
{
    return std::abs(end_of(frame) - end_of(other)) <=
           std::max(config_.clock_error_at(frame.time_s),
                    std::max(frame.duration_s, other.duration_s) / 2);
}

bool Combiner::may_be_copies(const CopyCode& code, const Entry& entry, const Entry& other) const
{
    const Frame& own = entry.frame;
    const Frame& frame = other.frame;
    if (entry.kind != other.kind || !(std::abs(end_of(own) - end_of(frame)) <= config_.window_s))
        return false;
    if (own.copy->has_header && frame.copy->has_header &&
        (own.payload.size() != frame.payload.size() || !code.has_same_coding(own, frame)))
        return false;
    if (entry.site != other.site)
        return true;
    // One site's copies of one transmission have the same noise.
    if (is_at_same_time(own, frame))
        return false;
    const double carrier_hz = std::max(own.freq_hz, assumed_carrier_hz);
    const double scale = own.freq_hz > min_known_carrier_hz ? own.freq_hz / frame.freq_hz : 1;
    return own.copy->has_header != frame.copy->has_header ||
           std::abs(own.cfo_hz - scale * frame.cfo_hz) <=
               max_crystal_change * carrier_hz + code.cfo_spread_hz(own);
}

void Combiner::align(const CopyCode& code, Entry& entry)
{
    std::size_t compared = 0;
    for (Entry& other : entries_) {
        const bool has_header = entry.frame.copy->has_header;
        Entry& blind = has_header ? other : entry;
        if (other.frame.copy->has_header == has_header || blind.is_aligned ||
            !may_be_copies(code, entry, other) || compared++ >= max_candidates)
            continue;
        std::pair<double, int> best{-INFINITY, 0};
        for (int shift = -max_shift; shift <= max_shift; ++shift)
            best = std::max(best, {whole_likeness((has_header ? entry : other).likelihoods,
                                                  blind.likelihoods, shift),
                                   shift});
        if (best.first > min_aligned_llr)
            blind.shift(best.second);
    }
}

/// Those that are like it as a whole.
Combiner::Entries Combiner::candidates_for(const CopyCode& code, const Entry& entry) const
{
    Entries candidates;
    std::size_t compared = 0;
    for (const Entry& other : entries_)
        if (&other != &entry && may_be_copies(code, entry, other) && compared++ < max_candidates &&
            (config_.trusts_window || whole_likeness(entry.likelihoods, other.likelihoods) > 0))
            candidates.push_back(&other);
    return candidates;
}

/// The first of the candidates, and those that go into one sum with it, the likeliest first.
Combiner::Entries Combiner::members_among(const CopyCode& code, const Entries& candidates,
                                          const Changes& changes, SoftCopy& sum) const
{
    const Entry& newest = *candidates.front();
    const auto tail_llr = [&](const lora::SoftSymbols& likelihoods, const Entry* other) {
        // What another site has heard at the same time cannot be the transmitter's next frame.
        if (is_at_same_time(newest.frame, other->frame))
            return HUGE_VAL;
        return unchanged_llr(changes.of_tail, [&](int symbol) {
            return likeness(likelihoods, other->likelihoods, symbol);
        });
    };
    std::multimap<double, const Entry*, std::greater<>> ranked;
    for (auto other = candidates.begin() + 1; other != candidates.end(); ++other)
        ranked.emplace(tail_llr(newest.likelihoods, *other), *other);

    Entries members{&newest};
    sum = *newest.frame.copy;
    sum.symbols.resize(changes.of_tail.size(), lora::SoftSymbol(sum.symbols.front().size()));
    for (const auto& [llr, other] : ranked) {
        const auto goes_with = [&, other = other](const Entry* member) {
            return may_be_copies(code, *member, *other);
        };
        if (llr < min_first_tail_llr || members.size() == max_members)
            break;
        if (std::all_of(members.begin(), members.end(), goes_with) &&
            (members.size() == 1 ||
             tail_llr(normalised(sum.symbols), other) > min_further_tail_llr)) {
            members.push_back(other);
            add_copy(sum, *other->frame.copy);
        }
    }
    return members;
}

/// A copy whose tail has faded may be the transmitter's next frame, and yet have helped the sum.
/// So this is the last that surely has the sent symbols, or else the likeliest.
const Combiner::Entry& Combiner::source_of(const Fits& fits) const
{
    const auto rank_of = [](const Fits::value_type& each) {
        const auto& [member, fit] = each;
        return std::pair(fit.is_sure() ? end_of(member->frame) : -HUGE_VAL, fit.tail_llr);
    };
    const Entry* source = std::max_element(fits.begin(), fits.end(), [&](auto& a, auto& b) {
                              return rank_of(a) < rank_of(b);
                          })->first;
    for (const auto& [member, fit] : fits)
        if (is_at_same_time(member->frame, source->frame) &&
            quality_of(member->frame) > quality_of(source->frame))
            source = member;
    return *source;
}

/// Also forgets the copies that are spent.
Combiner::Combined Combiner::report(const CopyCode& code, const Frame& shape, const Bytes& payload,
                                    const Fits& fits)
{
    const Entry& source = source_of(fits);
    Combined combined{source.frame, source.site, {}};
    combined.frame.payload = payload;
    combined.frame.crc = Crc::ok;
    code.complete(combined.frame, shape);
    combined.frame.copy.reset();
    if (fits.size() > 1)
        combined.frame.own_keys.set("copies", static_cast<std::int64_t>(fits.size()));

    // One that is not sure to be of this frame may be of the next, and stays for that.
    Entries spent;
    for (const auto& [member, fit] : fits) {
        combined.copies.push_back(without_copy(member->frame));
        if (fit.is_sure() || is_at_same_time(member->frame, source.frame))
            spent.push_back(member);
    }
    entries_.remove_if([&](const Entry& entry) {
        return std::find(spent.begin(), spent.end(), &entry) != spent.end();
    });
    return combined;
}

std::optional<Combiner::Combined> Combiner::combine(const CopyCode& code, const Entry& newest)
{
    Entries candidates = candidates_for(code, newest);
    candidates.insert(candidates.begin(), &newest);
    const auto with_header =
        std::find_if(candidates.begin(), candidates.end(),
                     [](const Entry* each) { return each->frame.copy->has_header; });
    const std::size_t min_members = config_.trusts_window ? 1 : 2;
    if (candidates.size() < min_members || with_header == candidates.end() ||
        (*with_header)->frame.payload.empty())
        return std::nullopt;
    const Frame& shape = (*with_header)->frame;
    const Changes changes(code, shape);

    SoftCopy sum;
    const Entries members = members_among(code, candidates, changes, sum);
    const std::optional<Bytes> payload =
        members.size() < min_members ? std::nullopt : code.decode(shape, sum);
    if (!payload)
        return std::nullopt;
    const std::vector<int> sent = code.encode(shape, *payload);
    Fits fits;
    for (const Entry* member : members)
        fits.emplace_back(member, Fit(member->likelihoods, sent, changes));
    return report(code, shape, *payload, fits);
}

std::optional<Combiner::Combined> Combiner::add(const Frame& copy, const std::string& site)
{
    const auto found = codes_.find(copy.modem());
    if (found == codes_.end() || copy.copy->symbols.empty())
        return std::nullopt;
    const CopyCode& code = *found->second;
    entries_.push_front(
        {copy, site, copy.modem() + code.kind_of(copy), normalised(copy.copy->symbols)});

    std::size_t count = 0;
    std::size_t bytes = 0;
    entries_.remove_if([&](const Entry& entry) {
        bytes += entry.bytes();
        return ++count > 1 && (count > max_copies || bytes > max_bytes);
    });

    align(code, entries_.front());
    std::optional<Combined> combined = combine(code, entries_.front());
    return combined && admit(combined->frame) ? combined : std::nullopt;
}

bool Combiner::admit(const Frame& frame)
{
    if (std::any_of(given_.begin(), given_.end(), [&](const Frame& given) {
            return given.payload == frame.payload && is_at_same_time(given, frame);
        }))
        return false;
    // Its own failed copy, from before another frame was taken off it, is of no more use.
    entries_.remove_if([&](const Entry& entry) {
        return entry.frame.freq_hz == frame.freq_hz && entry.frame.modem() == frame.modem() &&
               entry.frame.payload.size() == frame.payload.size() &&
               std::abs(end_of(entry.frame) - end_of(frame)) < same_end_chips / frame.bw_hz;
    });
    given_.push_back(without_copy(frame));
    if (given_.size() > max_given)
        given_.pop_front();
    return true;
}

} // namespace gr::chirphop
