// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "mock_models.h"

#include <SoapySDR/Device.hpp>

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <utility>

namespace mock {

using SoapySDR::Kwargs;
using Words = std::vector<std::string>;

/// What can be set on the mock radio, and its log. Its streams are in mock_radio.cc.
class Controls : public SoapySDR::Device
{
public:
    explicit Controls(Kwargs args)
        : args_(std::move(args)), model_(model_named(text("model"))),
          is_first_run_(!std::filesystem::exists(text("log"))),
          clock_hz_(model_.is_b210 ? 16e6 : 32e6)
    {
        note("open", "");
    }

    std::string getDriverKey() const override { return model_.driver_key; }
    std::string getHardwareKey() const override { return "mock"; }
    size_t getNumChannels(int /*direction*/) const override { return 2; }

    double getMasterClockRate() const override { return clock_hz_; }
    void setMasterClockRate(double rate) override
    {
        is_clock_set_ = true;
        change_clock(rate);
    }

    Words listAntennas(int /*direction*/, size_t /*channel*/) const override
    {
        return {"TX/RX", "RX2"};
    }
    void setAntenna(int direction, size_t /*channel*/, const std::string& name) override
    {
        sides_[direction].antenna = name;
    }
    std::string getAntenna(int direction, size_t /*channel*/) const override
    {
        return sides_[direction].antenna;
    }

    Words listGains(int direction, size_t /*channel*/) const override
    {
        Words names;
        for (const Model::Stage& stage : stages(direction))
            names.push_back(stage.name);
        return names;
    }
    SoapySDR::Range getGainRange(int direction, size_t /*channel*/,
                                 const std::string& name) const override
    {
        for (const Model::Stage& stage : stages(direction))
            if (stage.name == name)
                return {stage.min_db, stage.max_db};
        return {};
    }
    void setGain(int direction, size_t channel, const std::string& name, double gain) override
    {
        sides_[direction].gains.at(channel)[name] = gain;
    }
    double getGain(int direction, size_t channel, const std::string& name) const override
    {
        const auto& gains = sides_[direction].gains.at(channel);
        return gains.count(name) > 0 ? gains.at(name) : 0;
    }

    Words listFrequencies(int direction, size_t /*channel*/) const override
    {
        return model_.is_b210 && direction == SOAPY_SDR_TX ? Words{"RF", "BB"} : Words{"RF"};
    }
    SoapySDR::RangeList getFrequencyRange(int /*direction*/, size_t /*channel*/,
                                          const std::string& name) const override
    {
        return {name == "RF" ? SoapySDR::Range(70e6, 6e9)
                             : SoapySDR::Range(-clock_hz_ / 2, clock_hz_ / 2)};
    }
    void setFrequency(int direction, size_t /*channel*/, const std::string& name, double freq,
                      const Kwargs& /*args*/) override
    {
        Side& side = sides_[direction];
        if (name != "RF")
            side.shift = freq;
        else if (std::abs(std::exchange(side.lo, freq) - freq) >= 1 && is_streaming_)
            note("interruption", field("lo", freq)); // an AD936x stops both ways to tune either
    }
    double getFrequency(int direction, size_t /*channel*/, const std::string& name) const override
    {
        return name == "RF" ? sides_[direction].lo : sides_[direction].shift;
    }

    SoapySDR::RangeList getSampleRateRange(int direction, size_t /*channel*/) const override
    {
        if (const double only = direction == SOAPY_SDR_RX ? number("rate", 0) : 0; only > 0)
            return {{only, only}};
        SoapySDR::RangeList rates = model_.rates;
        for (int ratio = 512; model_.is_b210 && ratio > 0; --ratio)
            rates.emplace_back(clock_hz_ / ratio, clock_hz_ / ratio);
        return rates;
    }
    void setSampleRate(int direction, size_t /*channel*/, double rate) override
    {
        sides_[direction].rate = rate;
        fit_clock();
    }
    double getSampleRate(int direction, size_t /*channel*/) const override
    {
        const double rate = sides_[direction].rate;
        return model_.is_b210 ? clock_hz_ / std::round(clock_hz_ / rate) : rate;
    }

    SoapySDR::RangeList getBandwidthRange(int /*direction*/, size_t /*channel*/) const override
    {
        return {{200e3, 56e6}};
    }
    void setBandwidth(int direction, size_t /*channel*/, double width) override
    {
        sides_[direction].bandwidth = width;
    }
    double getBandwidth(int direction, size_t /*channel*/) const override
    {
        return sides_[direction].bandwidth;
    }

    SoapySDR::ArgInfoList getSettingInfo() const override
    {
        SoapySDR::ArgInfoList settings;
        for (const std::string& key : model_.settings)
            settings.emplace_back().key = key;
        return settings;
    }
    void writeSetting(const std::string& key, const std::string& value) override
    {
        note("setting", field(key, value));
    }

    Words listClockSources() const override { return {"internal", "external"}; }
    void setClockSource(const std::string& source) override { clock_source_ = source; }
    Words listTimeSources() const override
    {
        return has("gps") ? Words{"none", "external", "gpsdo"} : Words{"none", "external"};
    }

protected:
    struct Side {
        double rate = 1e6;
        double lo = 100e6;
        double shift = 0;
        double bandwidth = 56e6;
        std::array<std::map<std::string, double>, 2> gains{};
        size_t channels = 0;
        std::string antenna = "TX/RX";
    };

    /// Takes a new stream's channels.
    void enable(int direction, size_t channels)
    {
        sides_[direction].channels = channels;
        if (!model_.is_b210)
            return;
        fit_clock();
        if (clock_hz_ > max_clock_hz())
            throw std::runtime_error("the master clock is too fast for two channels");
        if (sides_[0].channels + sides_[1].channels == 3)
            throw std::runtime_error("two receivers do not work with one transmitter");
        note("time reloaded", "");
    }

    static std::string field(const std::string& key, double value)
    {
        std::array<char, 40> text{};
        std::snprintf(text.data(), text.size(), "%.9f", value);
        return ", \"" + key + "\": " + text.data();
    }
    static std::string field(const std::string& key, const std::string& value)
    {
        return ", \"" + key + "\": \"" + value + "\"";
    }

    std::string settings(int direction) const
    {
        const Side& side = sides_[direction];
        std::string fields =
            field("rate", getSampleRate(direction, 0)) + field("freq", side.lo + side.shift) +
            field("gain", Device::getGain(direction, 0)) +
            field("gain2", Device::getGain(direction, 1)) + field("bandwidth", side.bandwidth) +
            field("channels", static_cast<double>(side.channels)) + field("antenna", side.antenna) +
            field("clock", clock_source_);
        for (const auto& [name, gain] : side.gains[0])
            fields += field(name, gain);
        return fields;
    }

    void note(const std::string& event, const std::string& fields) const
    {
        std::ofstream(text("log"), std::ios::app)
            << R"({"event": ")" + event + "\"" + fields + "}\n";
    }

    bool has(const char* key) const { return args_.count(key) > 0; }
    std::string text(const char* key) const { return has(key) ? args_.at(key) : ""; }
    double number(const char* key, double otherwise) const
    {
        return has(key) ? std::stod(args_.at(key)) : otherwise;
    }

    const Model& model() const { return model_; }
    Side& side(int direction) { return sides_[direction]; }
    bool is_first_run() const { return is_first_run_; }
    bool is_streaming() const { return is_streaming_; }
    void set_streaming(bool is_on) { is_streaming_ = is_on; }

private:
    const std::vector<Model::Stage>& stages(int direction) const
    {
        return direction == SOAPY_SDR_RX ? model_.rx_stages : model_.tx_stages;
    }

    double max_clock_hz() const
    {
        return std::max(sides_[0].channels, sides_[1].channels) > 1 ? 30.72e6 : 61.44e6;
    }

    void fit_clock()
    {
        const double rate = std::max(sides_[0].rate, sides_[1].rate);
        if (!is_clock_set_)
            change_clock(rate * std::exp2(std::floor(std::log2(max_clock_hz() / rate))));
    }

    void change_clock(double rate)
    {
        if (!model_.is_b210 || std::exchange(clock_hz_, rate) == rate)
            return;
        for (Side& side : sides_)
            side.bandwidth = rate;
        note("time reloaded", "");
    }

    Kwargs args_;
    Model model_;
    bool is_first_run_;
    double clock_hz_;
    bool is_clock_set_ = false;
    std::array<Side, 2> sides_;
    std::string clock_source_ = "internal";
    std::atomic<bool> is_streaming_ = false;
};

} // namespace mock
