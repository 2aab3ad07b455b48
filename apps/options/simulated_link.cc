// SPDX-License-Identifier: GPL-3.0-or-later

#include "options/simulated_link.h"

#include "core/multi_receiver.h"
#include "core/require.h"
#include "lora/simulation.h"
#include "options/lora_options.h"
#include "options/lr_fhss_options.h"
#include "options/sfusion_options.h"
#include "sfusion/simulation.h"

namespace gr::chirphop::app {
namespace {

sim::ChannelModel channel_model_from(const Options& options)
{
    sim::ChannelModel model;
    model.carrier_hz = options.hertz("carrier").value_or(model.carrier_hz);
    model.ppm = options.number("ppm").value_or(model.ppm);
    model.drift_hz_s = options.number("drift").value_or(model.drift_hz_s);
    model.kinked = options.has("kinked");
    model.fading = options.choice("fading", model.fading);
    model.doppler_hz = options.number("doppler").value_or(model.fading == sim::Fading::etu ? 5 : 1);
    model.rician_k_db = options.number("k-factor").value_or(model.rician_k_db);
    return model;
}

sim::LoraLinkConfig lora_link_from(const Options& options)
{
    require(options.integer("antennas").value_or(1) == 1, "LoRa is received on one antenna");
    sim::LoraLinkConfig config;
    config.format = lora_format_from(options);
    config.length = options.integer("length").value_or(config.length);
    apply_strategy_options(options, config.receiver);
    config.spc = spc_from(options);
    config.receiver.framing.outer_code = outer_code_from(options);
    config.perfect_sync = is_perfect_sync(options);
    config.channel = channel_model_from(options);
    return config;
}

sim::SfusionLinkConfig sfusion_link_from(const Options& options)
{
    require(!is_perfect_sync(options), "--sync perfect is only for LoRa");
    const sfusion::Format format = sfusion_format_from(options);
    sim::SfusionLinkConfig config{
        format, options.integer("length").value_or(std::min(16, format.max_payload_bytes())),
        sfusion_receiver_from(options), channel_model_from(options)};
    config.receiver.inputs = options.integer("antennas").value_or(1);
    return config;
}

} // namespace

void add_link_options(Options& options)
{
    options.group("Channel (each frame draws its errors evenly from - to + these)")
        .value("carrier", "HZ", "default 868.1M")
        .value("ppm", "N", "crystal error, on carrier and clock (default 20)")
        .value("drift", "HZ/S", "carrier drift (default 0)")
        .flag("kinked", "a random phase step at every symbol edge and fold")
        .value("fading", "NAME", choices_of<sim::Fading>())
        .value("doppler", "HZ", "the fading's greatest Doppler shift (default 1; etu 5)")
        .value("antennas", "N",
               "each with its own fading and noise (default 1; etu and ntn-tdl-d 2)")
        .value("k-factor", "DB", "the direct path over the scattered ones, for rician (default 6)");
    add_lora_format_options(options);
    add_lr_fhss_format_options(options);
    add_sfusion_format_options(options);
    options.value("pilot-spacing", "BLOCKS", "another than the format's, as an experiment");
    add_strategy_options(options);
    add_lr_fhss_strategy_options(options);
}

sim::LrFhssLinkConfig lr_fhss_link_from(const Options& options)
{
    sim::LrFhssLinkConfig config{lr_fhss_format_from(options), options.integer("length"),
                                 lr_fhss_receiver_from(options, true), channel_model_from(options)};
    config.receiver.antennas =
        options.integer("antennas").value_or(config.channel.is_selective() ? 2 : 1);
    return config;
}

sim::Link link_from(const Options& options)
{
    if (options.choice("modem", Modem::lora) == Modem::lr_fhss)
        return sim::lr_fhss_link(lr_fhss_link_from(options));
    if (options.choice("modem", Modem::lora) == Modem::sfusion)
        return sim::sfusion_link(sfusion_link_from(options));
    return sim::lora_link(lora_link_from(options));
}

} // namespace gr::chirphop::app
