// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/gateway/gateway.h>

#include "test.h"

namespace gr::chirphop::gateway {
namespace {

constexpr Tuning input{250e3, 868.1e6};

ChannelPlan plan_at(double freq_hz) { return {{{"lora", {{freq_hz, 125e3, {7}}}}}}; }

/// Gives silence, and runs one step of a script before each chunk. It ends with the script.
struct ScriptedSource : Source {
    std::vector<std::function<void()>> steps;
    std::size_t done = 0;

    std::optional<Chunk> read() override
    {
        steps.at(done++)();
        return Chunk{0.004 * static_cast<double>(done), {Samples(1000)}};
    }
    Tuning tuning() const override { return input; }
    bool has_ended() const override { return done == steps.size(); }
};

struct Rig {
    std::shared_ptr<ScriptedSource> source = std::make_shared<ScriptedSource>();
    std::vector<double> opened_for_hz;
    std::vector<FrequencyRange> transmit_bands;
    std::string log;
    std::unique_ptr<Gateway> gateway;

    Rig()
    {
        GatewayConfig config{[this](const SourceContext& context) {
            opened_for_hz.push_back(
                context.listening.at(input).modems.front().channels.front().freq_hz);
            transmit_bands.push_back(context.transmit_band);
            return source;
        }};
        config.outputs.quiet = true;
        config.report = [this](const std::string& line) { log += line + "\n"; };
        gateway = std::make_unique<Gateway>(config);
    }

    std::function<void()> change_to(const ChannelPlan& plan) const
    {
        return [this, plan] { gateway->set_plan(plan); };
    }
};

void pass() {}

TEST(channels_that_the_source_cannot_take_leave_the_last_working_ones)
{
    Rig rig;
    rig.source->steps = {rig.change_to(plan_at(868.12e6)), rig.change_to(plan_at(915e6)), pass,
                         pass};
    CHECK(rig.gateway->run() == Gateway::Ending::source_ended);
    CHECK((rig.opened_for_hz == std::vector{868.1e6, 868.12e6, 915e6, 868.12e6}));
    CHECK(rig.log.find("keeping the earlier channels") != std::string::npos);
    CHECK(rig.gateway->state().value_or(Gateway::State{}).channels.at(0).freq_hz == 868.12e6);
}

TEST(a_later_error_does_not_bring_back_older_channels)
{
    Rig rig;
    rig.source->steps = {rig.change_to(plan_at(868.12e6)), pass,
                         [] { throw std::invalid_argument("the source is broken"); }, pass};
    CHECK_REFUSED("the source is broken", rig.gateway->run());
    CHECK((rig.opened_for_hz == std::vector{868.1e6, 868.12e6}));
}

TEST(no_plan_makes_it_transmit)
{
    Rig rig;
    ChannelPlan plan = plan_at(868.1e6);
    plan.transmit = {863e6, 870e6};
    rig.source->steps = {rig.change_to(plan), [&] { rig.gateway->stop(); }, pass};
    CHECK(rig.gateway->run() == Gateway::Ending::stopped);
    CHECK((rig.transmit_bands == std::vector<FrequencyRange>(2)));
}

TEST(a_bad_plan_is_refused_at_once)
{
    const Rig rig;
    CHECK_REFUSED("no channels", rig.gateway->set_plan({}));
    CHECK_REFUSED("in Hz", rig.gateway->set_plan(plan_at(868.1)));
    CHECK_REFUSED("5 to 12", rig.gateway->set_plan({{{"lora", {{868e6, 125e3, {13}}}}}}));
    CHECK_REFUSED("needs spreading factors", rig.gateway->set_plan({{{"lora", {{868e6, 125e3}}}}}));
    CHECK_REFUSED("did you mean 'lora'", rig.gateway->set_plan({{{"lroa", {{868e6, 125e3}}}}}));
}

} // namespace
} // namespace gr::chirphop::gateway
