// SPDX-License-Identifier: GPL-3.0-or-later

// A SoapySDR driver, `mock`, that plays a recording and notes what it is told.
// With uhd-soapysdr it is also a USRP: type=soapy,driver=mock. Its arguments, times in seconds:
//
//   log=FILE                 JSON lines of what happens; each burst goes to FILE.N as cf32
//   file=FILE,center=HZ      a cf32 recording at the rate that gets chosen; zeros follow it
//   loop=1                   or it starts again
//   rate=HZ                  the only rate that it receives at; by default, any up to 8 MS/s
//   clock=S                  its time when it is opened
//   hold=FILE                it plays at once up to the stream time in this file, and waits there;
//                            its clock then counts its samples. By default it plays in real time.
//   overflow=S,lost=S        so far into the stream, it loses so much
//   stall=S, hang=S, abort=S in its first run only: it times out, never returns, or crashes
//   unplugged=FILE           it cannot be found while this file is there; those faults make it

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

#include <array>
#include <atomic>
#include <chrono>
#include <complex>
#include <filesystem>
#include <fstream>
#include <thread>
#include <utility>

namespace {

using Clock = std::chrono::steady_clock;
using Sample = std::complex<float>;
using SoapySDR::Kwargs;
using SoapySDR::Stream;
using Words = std::vector<std::string>;

void sleep(double seconds) { std::this_thread::sleep_for(std::chrono::duration<double>(seconds)); }

class MockRadio : public SoapySDR::Device
{
public:
    explicit MockRadio(Kwargs args)
        : args_(std::move(args)), is_first_run_(!std::filesystem::exists(args_["log"]))
    {
        std::ifstream file(args_["file"], std::ios::binary);
        recording_.resize(file ? std::filesystem::file_size(args_["file"]) / sizeof(Sample) : 0);
        file.read(reinterpret_cast<char*>(recording_.data()),
                  static_cast<std::streamsize>(recording_.size() * sizeof(Sample)));
        note("open", "");
    }

    std::string getDriverKey() const override { return "mock"; }
    std::string getHardwareKey() const override { return "mock"; }
    size_t getNumChannels(int /*direction*/) const override { return 2; }
    double getMasterClockRate() const override { return 32e6; }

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

    Words listGains(int /*direction*/, size_t /*channel*/) const override { return {"PGA"}; }
    SoapySDR::Range getGainRange(int /*direction*/, size_t /*channel*/,
                                 const std::string& /*name*/) const override
    {
        return {0, 70, 1};
    }
    void setGain(int direction, size_t /*channel*/, const std::string& /*name*/,
                 double gain) override
    {
        sides_[direction].gain = gain;
    }
    double getGain(int direction, size_t /*channel*/, const std::string& /*name*/) const override
    {
        return sides_[direction].gain;
    }

    Words listFrequencies(int /*direction*/, size_t /*channel*/) const override { return {"RF"}; }
    SoapySDR::RangeList getFrequencyRange(int /*direction*/, size_t /*channel*/,
                                          const std::string& name) const override
    {
        return {name == "RF" ? SoapySDR::Range(70e6, 6e9) : SoapySDR::Range(0, 0)};
    }
    void setFrequency(int direction, size_t /*channel*/, const std::string& name, double freq,
                      const Kwargs& /*args*/) override
    {
        sides_[direction].freq = name == "RF" ? freq : sides_[direction].freq;
    }
    double getFrequency(int direction, size_t /*channel*/, const std::string& name) const override
    {
        return name == "RF" ? sides_[direction].freq : 0;
    }

    SoapySDR::RangeList getSampleRateRange(int direction, size_t /*channel*/) const override
    {
        const double only = direction == SOAPY_SDR_RX ? number("rate", 0) : 0;
        return {only > 0 ? SoapySDR::Range(only, only) : SoapySDR::Range(250e3, 8e6)};
    }
    void setSampleRate(int direction, size_t /*channel*/, double rate) override
    {
        sides_[direction].rate = rate;
    }
    double getSampleRate(int direction, size_t /*channel*/) const override
    {
        return sides_[direction].rate;
    }
    SoapySDR::RangeList getBandwidthRange(int /*direction*/, size_t /*channel*/) const override
    {
        return {{200e3, 56e6}};
    }

    Words listClockSources() const override { return {"internal", "external"}; }
    void setClockSource(const std::string& source) override { clock_source_ = source; }
    Words listTimeSources() const override { return {"none"}; }
    bool hasHardwareTime(const std::string& /*what*/) const override { return true; }
    long long getHardwareTime(const std::string& /*what*/) const override
    {
        return std::llround(1e9 * now());
    }

    Stream* setupStream(int direction, const std::string& /*format*/,
                        const std::vector<size_t>& channels, const Kwargs& /*args*/) override
    {
        sides_[direction].channels = channels.size();
        return reinterpret_cast<Stream*>(&sides_[direction]);
    }
    size_t getStreamMTU(Stream* /*stream*/) const override { return 4096; }

    int activateStream(Stream* stream, int /*flags*/, long long /*time_ns*/,
                       size_t /*count*/) override
    {
        if (is_receiver(stream) && !is_streaming_) {
            start_ = std::ceil(now() * 1e3) / 1e3;
            note("receive",
                 settings(SOAPY_SDR_RX) + field("time", start_) +
                     field("monotonic",
                           std::chrono::duration<double>(opened_.time_since_epoch()).count() +
                               start_ - number("clock", 0)));
            is_streaming_ = true;
        }
        return 0;
    }

    int deactivateStream(Stream* stream, int /*flags*/, long long /*time_ns*/) override
    {
        is_streaming_ = is_streaming_ && !is_receiver(stream);
        return 0;
    }

    int readStream(Stream* /*stream*/, void* const* buffers, size_t count, int& flags,
                   long long& time_ns, long timeout_us) override
    {
        const Side& rx = sides_[SOAPY_SDR_RX];
        const double seconds = static_cast<double>(played_) / rx.rate;
        const auto suffers = [&](const char* fault) {
            return is_first_run_ && seconds >= number(fault, INFINITY);
        };
        if ((suffers("abort") || suffers("stall") || suffers("hang")) &&
            !std::exchange(has_failed_, true) && args_.count("unplugged") > 0)
            std::ofstream(args_.at("unplugged")).put('\n');
        if (suffers("abort"))
            std::abort();
        if (!is_streaming_ || suffers("stall") || suffers("hang")) {
            sleep(suffers("hang") ? 1000 : static_cast<double>(timeout_us) / 1e6);
            return SOAPY_SDR_TIMEOUT;
        }
        if (seconds >= number("overflow", INFINITY) && !has_overflowed_) {
            has_overflowed_ = true;
            played_ += std::llround(number("lost", 0.1) * rx.rate);
            return SOAPY_SDR_OVERFLOW;
        }

        count = std::min<size_t>(count, 4096);
        if (is_real_time())
            sleep(start_ + seconds + static_cast<double>(count) / rx.rate - now());
        else if (!await_release(seconds, static_cast<double>(timeout_us) / 1e6))
            return SOAPY_SDR_TIMEOUT;
        const double step = 2 * M_PI * (number("center", rx.freq) - rx.freq) / rx.rate;
        std::complex<double> turn = std::polar(1.0, step * static_cast<double>(played_));
        const std::complex<double> rotor = std::polar(1.0, step);
        const size_t end = args_.count("loop") > 0 ? SIZE_MAX : recording_.size();
        for (size_t index = 0; index < count; ++index, ++played_, turn *= rotor)
            for (size_t channel = 0; channel < rx.channels; ++channel)
                static_cast<Sample*>(buffers[channel])[index] =
                    played_ < end ? recording_[played_ % recording_.size()] * Sample(turn)
                                  : Sample{};
        played_s_ = static_cast<double>(played_) / rx.rate;
        flags = SOAPY_SDR_HAS_TIME;
        time_ns = std::llround(1e9 * (start_ + seconds));
        return static_cast<int>(count);
    }

    int writeStream(Stream* /*stream*/, const void* const* buffers, size_t count, int& flags,
                    long long time_ns, long /*timeout_us*/) override
    {
        const bool ends = (flags & SOAPY_SDR_END_BURST) != 0;
        if (burst_.empty() && ends && count <= 1) // what a block sends when it stops
            return static_cast<int>(count);
        if (burst_.empty())
            about_burst_ = settings(SOAPY_SDR_TX) + field("given", now()) +
                           ((flags & SOAPY_SDR_HAS_TIME) != 0
                                ? field("time", static_cast<double>(time_ns) / 1e9)
                                : "");
        burst_.append(static_cast<const char*>(buffers[0]), count * sizeof(Sample));
        if (ends) {
            const std::string path = args_["log"] + "." + std::to_string(bursts_++);
            std::ofstream(path, std::ios::binary) << burst_;
            note("burst", about_burst_ + R"(, "file": ")" + path + "\"");
            burst_.clear();
        }
        return static_cast<int>(count);
    }

    int readStreamStatus(Stream* /*stream*/, size_t& /*channels*/, int& /*flags*/,
                         long long& /*time_ns*/, long timeout_us) override
    {
        sleep(static_cast<double>(timeout_us) / 1e6);
        return SOAPY_SDR_TIMEOUT;
    }

private:
    struct Side {
        double rate = 1e6;
        double freq = 100e6;
        double gain = 0;
        size_t channels = 1;
        std::string antenna = "TX/RX";
    };

    static std::string field(const std::string& key, double value)
    {
        std::array<char, 40> text{};
        std::snprintf(text.data(), text.size(), "%.9f", value);
        return ", \"" + key + "\": " + text.data();
    }

    std::string settings(int direction) const
    {
        const Side& side = sides_[direction];
        return field("rate", side.rate) + field("freq", side.freq) + field("gain", side.gain) +
               field("channels", static_cast<double>(side.channels)) + R"(, "antenna": ")" +
               side.antenna + R"(", "clock": ")" + clock_source_ + "\"";
    }

    void note(const std::string& event, const std::string& fields)
    {
        std::ofstream(args_["log"], std::ios::app)
            << R"({"event": ")" + event + "\"" + fields + "}\n";
    }

    double number(const char* key, double otherwise) const
    {
        return args_.count(key) > 0 ? std::stod(args_.at(key)) : otherwise;
    }
    bool is_real_time() const { return args_.count("hold") == 0; }
    double now() const
    {
        const std::chrono::duration<double> elapsed = Clock::now() - opened_;
        return number("clock", 0) + (is_real_time() ? elapsed.count() : played_s_.load());
    }

    /// Whether the test lets the stream pass `seconds` before the timeout.
    bool await_release(double seconds, double timeout_s)
    {
        constexpr double poll_s = 0.005;
        for (int poll = 0; seconds >= hold_s_; ++poll) {
            if (poll * poll_s > timeout_s)
                return false;
            sleep(poll > 0 ? poll_s : 0);
            std::ifstream(args_.at("hold")) >> hold_s_;
        }
        return true;
    }

    bool is_receiver(Stream* stream)
    {
        return stream == reinterpret_cast<Stream*>(&sides_[SOAPY_SDR_RX]);
    }

    Kwargs args_;
    bool is_first_run_;
    std::vector<Sample> recording_;
    Clock::time_point opened_ = Clock::now();
    std::array<Side, 2> sides_;
    std::string clock_source_ = "internal";
    std::atomic<bool> is_streaming_ = false;
    double start_ = 0;
    size_t played_ = 0;
    std::atomic<double> played_s_ = 0;
    double hold_s_ = 0;
    bool has_overflowed_ = false;
    bool has_failed_ = false;
    std::string burst_;
    std::string about_burst_;
    int bursts_ = 0;
};

SoapySDR::KwargsList find(const Kwargs& args)
{
    const bool is_unplugged =
        args.count("unplugged") > 0 && std::filesystem::exists(args.at("unplugged"));
    return args.count("log") > 0 && !is_unplugged ? SoapySDR::KwargsList{args}
                                                  : SoapySDR::KwargsList{};
}

SoapySDR::Device* make(const Kwargs& args)
{
    if (find(args).empty())
        throw std::runtime_error("no mock radio is there");
    return new MockRadio(args);
}

const SoapySDR::Registry registry("mock", find, make, SOAPY_SDR_ABI_VERSION);

} // namespace
