// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/published/packet.h"

#include "lr_fhss/coding/hopping.h"

namespace gr::chirphop::lr_fhss::bukhari {
namespace {

/// A bit is erased if the packets within this many narrow channels have so many times its energy.
constexpr double collision_reach = 0.5;
constexpr double collision_ratio = 1.5;
/// Like headers are of one packet if they agree on its end within so many bits. Their frequencies
/// may differ, since a strong transmitter's spurs have them too.
constexpr double same_time = 2;

/// Section 5.4: each bit's slope over that of a 1, from two samples half a bit apart. As in the
/// authors' program, an antenna's weight is its power in that bit.
SoftBits demodulate(const Trace& trace, const Stretch& hop)
{
    constexpr double ideal_turns = 0.125;
    const Baseband baseband = trace.down_convert(hop.start, hop.bits, hop.freq);
    SoftBits slopes;
    for (int bit = 0; bit < hop.bits; ++bit) {
        double turns = 0;
        double total = 1e-60;
        for (const Samples& antenna : baseband) {
            const Sample left = antenna[bit * baseband_samples + baseband_samples / 4];
            const Sample right = antenna[bit * baseband_samples + 3 * baseband_samples / 4];
            const double weight = dsp::power_of(left) + dsp::power_of(right);
            turns += weight * dsp::turns_of(right * std::conj(left));
            total += weight;
        }
        slopes.push_back(static_cast<float>(turns / total / ideal_turns));
    }
    return slopes;
}

/// A code that `is_terminated` starts and ends in the state 0. The other may have any at each end.
Bits viterbi(const ConvolutionalCode& code, const SoftBits& soft, bool is_terminated)
{
    const int states = code.states();
    std::vector<float> costs(states, is_terminated ? INFINITY : 0);
    costs.front() = 0;
    std::vector<std::vector<int>> survivors; // the branch into each state
    for (std::size_t first = 0; first < soft.size(); first += code.outputs()) {
        std::vector<float> next(states, INFINITY);
        std::vector<int>& branches = survivors.emplace_back(states);
        for (int branch = 0; branch < 2 * states; ++branch) {
            float cost = costs[branch / 2];
            for (int output = 0; output < code.outputs(); ++output)
                cost -= (code.label(branch) >> output & 1) != 0 ? soft[first + output] : 0;
            if (cost < next[branch % states]) {
                next[branch % states] = cost;
                branches[branch % states] = branch;
            }
        }
        costs = std::move(next);
    }
    auto state = is_terminated ? 0 : std::min_element(costs.begin(), costs.end()) - costs.begin();
    Bits message(survivors.size());
    for (std::size_t step = survivors.size(); step-- > 0;) {
        message[step] = survivors[step][state] % 2;
        state = survivors[step][state] / 2;
    }
    return message;
}

void erase_collided(SoftBits& soft, const Stretch& hop, const Packet& packet,
                    const std::vector<const Packet*>& others)
{
    std::vector<double> energies(hop.bits);
    for (const Packet* other : others)
        for (const Stretch& its : other->hops) {
            if (other == &packet || std::abs(its.freq - hop.freq) > collision_reach)
                continue;
            const int end = std::min(hop.bits, dsp::nearest(its.end() - hop.start));
            for (int bit = std::max(0, dsp::nearest(its.start - hop.start)); bit < end; ++bit)
                energies[bit] += other->best.energy;
        }
    for (int bit = 0; bit < hop.bits; ++bit)
        soft[bit] = energies[bit] > collision_ratio * packet.best.energy ? 0 : soft[bit];
}

} // namespace

Packet::Packet(const Header& own_header, const Candidate& found) : header(own_header), best(found)
{
    // No header tells how many came before it, so there are at least as many as LoRaWAN sends.
    header.format.headers = header.countdown + 1;
    const int headers =
        std::max(header.format.headers, header.format.cr == CodingRate::cr1_3 ? 3 : 2);
    first_fragment = headers;
    std::vector<int> sizes = fragment_sizes(header.format.cr, header.length);
    const std::vector<double> offsets = hop_offsets(header.format, static_cast<int>(sizes.size()));
    cfo = found.freq - offsets[max_headers - header.format.headers];
    sizes.insert(sizes.begin(), headers, header_bits);
    double start = found.start - (headers - header.format.headers) * header_bits;
    for (const int bits : sizes) {
        hops.push_back({start, bits, cfo + offsets[max_headers - headers + hops.size()]});
        start += bits;
    }
}

bool Packet::is_same(const Packet& other) const
{
    return header.format.hop_sequence_id == other.header.format.hop_sequence_id &&
           header.length == other.header.length &&
           std::abs(hops.back().end() - other.hops.back().end()) < same_time;
}

std::optional<Header> decode_header(const Trace& trace, const Candidate& candidate)
{
    const SoftBits block = demodulate(trace, {candidate.start, header_bits, candidate.freq});
    SoftBits coded;
    for (const int place : header_places())
        coded.push_back(block[place]);
    return parse_header(viterbi(header_code(), coded, false));
}

void decode_payload(const Trace& trace, Packet& packet, const std::vector<const Packet*>& others)
{
    const std::vector<int> order = payload_order(packet.header.format.cr, packet.header.length);
    auto next = order.begin();
    SoftBits coded(payload_coded_bits(packet.header.length));
    for (std::size_t index = packet.first_fragment; index < packet.hops.size(); ++index) {
        SoftBits soft = demodulate(trace, packet.hops[index]);
        erase_collided(soft, packet.hops[index], packet, others);
        for (std::size_t bit = guard_bits; bit < soft.size() && next != order.end(); ++bit)
            coded[*next++] = soft[bit];
    }
    std::tie(packet.payload, packet.is_decoded) =
        parse_payload(viterbi(payload_code(), coded, true));
}

} // namespace gr::chirphop::lr_fhss::bukhari
