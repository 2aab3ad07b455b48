// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/frame.h>

#include <cmath>

namespace gr::chirphop {
namespace {

double rounded(double value, int decimals)
{
    const double scale = std::pow(10, decimals);
    return std::round(value * scale) / scale + 0.0; // the sum turns -0 into 0
}

Record fields_of(const LoraDetails& details)
{
    const lora::Format& format = details.format;
    return {{"cr", name_of(format.cr)},
            {"sf", std::int64_t{format.sf}},
            {"sync_word", std::int64_t{format.sync_word}},
            {"ldro", format.uses_ldro()},
            {"preamble", std::int64_t{format.preamble}},
            {"implicit_header", format.implicit_header},
            {"invert_iq", format.invert_iq},
            {"repaired", details.repaired},
            {"corrected_symbols", std::int64_t{details.corrected_symbols}},
            {"spc", details.spc},
            {"length_estimated", details.length_estimated}};
}

Record fields_of(const LrFhssDetails& details)
{
    const lr_fhss::Format& format = details.format;
    return {{"cr", name_of(format.cr)},
            {"hop_sequence_id", std::int64_t{format.hop_sequence_id}},
            {"headers", std::int64_t{format.headers}},
            {"grid", name_of(format.grid)},
            {"hopping", format.hopping}};
}

Record fields_of(const SfusionDetails& details)
{
    const sfusion::Format& format = details.format;
    Record fields{{"cr", name_of(format.cr)},
                  {"sf", std::int64_t{format.sf}},
                  {"fusion", std::int64_t{format.fusion}},
                  {"delimiter", name_of(format.delimiter)},
                  {"receivers", std::int64_t{details.receivers}},
                  {"repaired", details.repaired}};
    if (format.pilot_interval)
        fields.set("pilot_interval", std::int64_t{*format.pilot_interval});
    return fields;
}

} // namespace

std::string Frame::modem() const
{
    return own_keys.text("modem", std::visit([](const auto& own) { return own.modem; }, details));
}

Record record_of(const Frame& frame)
{
    Record record{{"modem", frame.modem()},
                  {"payload", frame.payload},
                  {"crc", name_of(frame.crc)},
                  {"sample", frame.sample},
                  {"time_s", rounded(frame.time_s, 7)},
                  {"duration_s", rounded(frame.duration_s, 7)},
                  {"freq_hz", frame.freq_hz},
                  {"bw_hz", frame.bw_hz},
                  {"cfo_hz", rounded(frame.cfo_hz, 1)},
                  {"snr_db", rounded(frame.snr_db, 1)},
                  {"power_dbfs", rounded(frame.power_dbfs, 1)}};
    const auto set_known = [&](const char* key, const std::optional<double>& value, int decimals) {
        if (value)
            record.set(key, rounded(*value, decimals));
    };
    set_known("drift_hz_s", frame.drift_hz_s, 1);
    set_known("clock_ppm", frame.clock_ppm, 2);
    set_known("evm_db", frame.evm_db, 1);
    set_known("doppler_hz", frame.doppler_hz, 1);
    if (frame.crc == Crc::bad)
        record.set("refusal", name_of(frame.refusal));
    if (!frame.own_keys.has("modem"))
        record.update(std::visit([](auto& details) { return fields_of(details); }, frame.details));
    record.update(frame.own_keys);
    if (frame.rx_time)
        record.set("rx_time_s", rounded(frame.rx_time->seconds(), 7));
    if (frame.unix_time)
        record.set("unix_time_s", rounded(frame.unix_time->seconds(), 3));
    if (frame.gps_time)
        record.set("gps_time_s", rounded(frame.gps_time->seconds(), 6));
    std::vector<Record> antennas;
    antennas.reserve(frame.antennas.size());
    for (const AntennaReport& antenna : frame.antennas)
        antennas.push_back({{"snr_db", rounded(antenna.snr_db, 1)},
                            {"power_dbfs", rounded(antenna.power_dbfs, 1)},
                            {"phase_deg", rounded(antenna.phase_deg, 1)}});
    if (!antennas.empty())
        record.set_nested("antennas", {std::move(antennas)});
    return record;
}

} // namespace gr::chirphop
