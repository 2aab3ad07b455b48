// SPDX-License-Identifier: GPL-3.0-or-later

#include "web/marks.h"

#include <algorithm>

namespace gr::chirphop::web {
namespace {

constexpr std::size_t max_marks = 1000;
/// Less than this share of an interval is not worth a mark.
constexpr double min_share = 0.01;

bool is_same(const ChannelBand& a, const ChannelBand& b)
{
    constexpr double tolerance_hz = 2e3;
    return a.bw_hz == b.bw_hz && std::abs(a.freq_hz - b.freq_hz) < tolerance_hz;
}

} // namespace

void Marks::update(const std::vector<gateway::ModemStatus>& modems)
{
    last_.resize(modems.size());
    for (std::size_t modem = 0; modem < modems.size(); ++modem) {
        const std::vector<gateway::ChannelInterference>& earlier = last_[modem].channels;
        for (const gateway::ChannelInterference& now : modems[modem].channels) {
            // Two channels may lie at one place, one for each chirp direction. They keep their
            // order.
            const auto is_here = [&](const auto& each) {
                return is_same(each.channel, now.channel);
            };
            auto twins = std::count_if(modems[modem].channels.data(), &now, is_here);
            const auto before = std::find_if(earlier.begin(), earlier.end(), [&](const auto& each) {
                return is_here(each) && twins-- == 0;
            });
            compare(now, before == earlier.end() ? Interference{} : before->removed,
                    last_[modem].decoded_until_s, modems[modem].decoded_until_s);
        }
    }
    last_ = modems;
}

void Marks::compare(const gateway::ChannelInterference& now, const Interference& before,
                    double start_s, double end_s)
{
    const auto has_grown = [&](double Interference::*total_s) {
        return now.removed.*total_s - before.*total_s > min_share * (end_s - start_s);
    };
    if (has_grown(&Interference::carriers_s)) {
        const std::vector<Interference::Carrier>& carriers = now.removed.carriers;
        add({"carrier", start_s, end_s,
             carriers.empty() ? now.channel : ChannelBand{carriers.front().freq_hz, 0}});
    }
    if (has_grown(&Interference::chirps_s))
        add({"chirps", start_s, end_s, now.channel});
    if (has_grown(&Interference::blanked_s))
        add({"bursts", start_s, end_s, now.channel});
}

/// One that goes on makes the last one longer.
void Marks::add(const Mark& mark)
{
    for (auto last = marks_.rbegin(); last != marks_.rend(); ++last)
        if (last->end_s >= mark.start_s && last->kind == mark.kind &&
            is_same(last->band, mark.band)) {
            last->end_s = std::max(last->end_s, mark.end_s);
            return;
        }
    marks_.push_back(mark);
    if (marks_.size() > max_marks)
        marks_.pop_front();
}

std::vector<Record> Marks::since(double time_s) const
{
    std::vector<Record> records;
    for (const Mark& mark : marks_)
        if (mark.end_s >= time_s)
            records.push_back({{"kind", std::string(mark.kind)},
                               {"time_s", mark.start_s},
                               {"duration_s", mark.end_s - mark.start_s},
                               {"freq_hz", mark.band.freq_hz},
                               {"bw_hz", mark.band.bw_hz}});
    return records;
}

} // namespace gr::chirphop::web
