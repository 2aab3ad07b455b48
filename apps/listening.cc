#include "listening.h"

#include "dsp/require.h"
#include "lora_options.h"
#include "lr_fhss_options.h"
#include "sfusion_options.h"

namespace gr::chirphop::app {
namespace {

/// Repeats a configuration's one channel at each frequency.
template <typename Config>
Config on_channels(Config config, const std::vector<double>& freqs_hz, const Options& options)
{
    config.channels.resize(freqs_hz.size(), config.channels.front());
    for (std::size_t index = 0; index < freqs_hz.size(); ++index)
        config.channels[index].freq_hz = freqs_hz[index];
    config.show_bad = options.has("show-bad");
    return config;
}

} // namespace

void add_listening_options(Options& options)
{
    options.group("Channels")
        .value("freq", "HZ,...", "the channels' centres (default: the input's centre)")
        .value("modem", "NAME,...", choices_of<Modem>() + " (default lora)")
        .flag("show-bad", "also give frames that fail their CRC");
    add_lora_listening_options(options);
    add_lr_fhss_listening_options(options);
    add_strategy_options(options);
}

Listening listening_from(const Options& options, const std::vector<double>& freqs_hz)
{
    const Words names = options.has("modem") ? options.list("modem") : Words{"lora"};
    Listening listening;
    for (const std::string& name : names) {
        const auto modem = from_name<Modem>(name);
        if (modem == Modem::lora) {
            listening.lora = on_channels(lora_receiver_from(options), freqs_hz, options);
            listening.lora->framing.outer_code = outer_code_from(options);
        }
        if (modem == Modem::sfusion)
            listening.sfusion = on_channels(sfusion_receiver_from(options), freqs_hz, options);
        if (modem == Modem::lr_fhss)
            listening.lr_fhss =
                on_channels(lr_fhss_receiver_from(options, names.size() == 1), freqs_hz, options);
    }
    return listening;
}

void set_input(Listening& listening, double rate_hz, double center_hz, int inputs)
{
    const auto set = [&](auto& config) {
        if (config) {
            config->rate_hz = rate_hz;
            config->center_hz = center_hz;
        }
    };
    set(listening.lora);
    set(listening.lr_fhss);
    set(listening.sfusion);
    if (listening.sfusion)
        listening.sfusion->inputs = inputs;
    if (listening.lr_fhss)
        listening.lr_fhss->antennas = inputs;
}

} // namespace gr::chirphop::app
