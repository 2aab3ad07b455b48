// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/scan.h>

#include "survey/survey.h"

namespace gr::chirphop {
namespace {

Record::Nested list_of(const std::vector<int>& numbers)
{
    std::vector<Record::Value> values;
    values.reserve(numbers.size());
    for (const int number : numbers)
        values.emplace_back(std::int64_t{number});
    return {values};
}

std::vector<Record> records_of(const std::vector<Survey::Finding>& findings)
{
    std::vector<Record> records;
    for (const Survey::Finding& finding : findings) {
        Record record{{"modem", finding.modem},
                      {"freq_hz", finding.channel.freq_hz},
                      {"carrier_hz", finding.carrier_hz},
                      {"bw_hz", finding.channel.bw_hz},
                      {"invert_iq", finding.channel.invert_iq},
                      {"frames", std::int64_t{finding.frames}},
                      {"best_snr_db", finding.best_snr_db}};
        record.set_nested("sf", list_of(finding.channel.sfs));
        record.set_nested("sync_word", list_of(finding.sync_words));
        records.push_back(std::move(record));
    }
    return records;
}

} // namespace

std::vector<Survey::Finding> survey_of(RecordingReceiver& receiver,
                                       const std::function<bool(double)>& goes_on)
{
    Survey survey;
    Tuning tuning{};
    while (const std::optional<RecordingReceiver::Stretch> stretch = receiver.read()) {
        tuning = stretch->tuning;
        survey.note(stretch->frames, tuning.rate_hz, tuning.center_hz);
        if (!goes_on(receiver.seconds()))
            break;
    }
    survey.note(receiver.finish(), tuning.rate_hz, tuning.center_hz);
    return survey.findings();
}

std::vector<Record> channels_heard(const std::vector<Frame>& frames, const Tuning& tuning)
{
    Survey survey;
    survey.note(frames, tuning.rate_hz, tuning.center_hz);
    return records_of(survey.findings());
}

std::vector<Record> channels_heard(RecordingReceiver& receiver,
                                   const std::function<bool(double)>& goes_on)
{
    return records_of(survey_of(receiver, goes_on));
}

} // namespace gr::chirphop
