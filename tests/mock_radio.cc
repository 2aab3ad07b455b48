// SPDX-License-Identifier: GPL-3.0-or-later

// A SoapySDR driver, `mock`, that plays a recording and notes what it is told.
// With uhd-soapysdr it is also a USRP: type=soapy,driver=mock. Its arguments, times in seconds:
//
//   log=FILE                 JSON lines of what happens; each burst goes to FILE.N as cf32
//   file=FILE,center=HZ      a cf32 recording at the rate that gets chosen; zeros follow it
//   file2=FILE               another for the second channel, which otherwise has the same
//   loop=1                   or each starts again
//   model=NAME               it behaves as a b210, rtlsdr, hackrf, airspy or sdrplay
//   rate=HZ                  the only rate that it receives at; by default, any up to 8 MS/s
//   clock=S                  its time when it is opened
//   hold=FILE                it plays at once up to the stream time in this file, and waits there;
//                            its clock then counts its samples. By default it plays in real time.
//   overflow=S,lost=S        so far into the stream, it loses so much
//   stall=S, hang=S, abort=S in its first run only: it times out, never returns, or crashes
//   late=N, underflow=N      burst N fails so; in real time, any is late whose time has passed
//   leak=GAIN, mirror=GAIN   it hears its own bursts with this amplitude, and their mirror image
//   air=FOLDER               it hears the bursts of other mock radios that name this folder
//   gps=UNIX                 it has a GPSDO, whose time is this when its own is 0.25
//   unlock=S, relock=S       the GPSDO has no lock between these stream times
//   pps=S                    its pulses come this long after the computer's seconds
//   chatter=N                it prints so many bytes with each buffer
//   refuse=TEXT              it throws this when a stream is set up
//   unplugged=FILE           it cannot be found while this file is there; those faults make it

#include "mock_controls.h"

#include <SoapySDR/Registry.hpp>

#include <chrono>
#include <complex>
#include <deque>
#include <list>
#include <mutex>
#include <set>
#include <sstream>
#include <thread>
#include <unistd.h>

namespace {

using Clock = std::chrono::steady_clock;
using Sample = std::complex<float>;
using SoapySDR::Kwargs;
using SoapySDR::Stream;

/// From a whole second on its clock to the GPSDO's pulse.
constexpr double gps_lag_s = 0.25;

void sleep(double seconds) { std::this_thread::sleep_for(std::chrono::duration<double>(seconds)); }

std::vector<Sample> read_recording(const std::string& path)
{
    std::ifstream file(path, std::ios::binary);
    std::vector<Sample> samples(file ? std::filesystem::file_size(path) / sizeof(Sample) : 0);
    file.read(reinterpret_cast<char*>(samples.data()),
              static_cast<std::streamsize>(samples.size() * sizeof(Sample)));
    return samples;
}

class MockRadio : public mock::Controls
{
public:
    explicit MockRadio(Kwargs args)
        : Controls(std::move(args)), recordings_{read_recording(text("file"))}
    {
        if (has("file2"))
            recordings_.push_back(read_recording(text("file2")));
        opened_ = Clock::now();
    }

    bool hasHardwareTime(const std::string& /*what*/) const override
    {
        return model().clock_pace > 0;
    }
    long long getHardwareTime(const std::string& what) const override
    {
        if (what != "PPS")
            return std::llround(1e9 * now());
        // Until it streams, its pulses come ten times a second, to keep tests short.
        if (!is_streaming())
            return (Clock::now() - opened_) / std::chrono::milliseconds(100);
        if (!has("pps"))
            return std::llround(1e9 * (gps_second_ + gps_lag_s));
        const std::chrono::duration<double> unix_time =
            std::chrono::system_clock::now().time_since_epoch();
        return std::llround(1e9 * (now() - std::fmod(unix_time.count() - number("pps", 0), 1)));
    }

    mock::Words listSensors() const override
    {
        return has("gps") ? mock::Words{"gps_locked", "gps_time", "gps_gpgga"} : mock::Words{};
    }
    SoapySDR::ArgInfo getSensorInfo(const std::string& key) const override
    {
        SoapySDR::ArgInfo info;
        info.key = info.name = key;
        info.type = key == "gps_locked" ? SoapySDR::ArgInfo::BOOL : SoapySDR::ArgInfo::STRING;
        return info;
    }
    std::string readSensor(const std::string& key) const override
    {
        if (key == "gps_gpgga")
            return "$GPGGA,123519,4807.038,N,01131.000,W,1,08,0.9,545.4,M,46.9,M,,*55";
        if (key == "gps_locked")
            return played_s_ >= number("unlock", INFINITY) && played_s_ < number("relock", INFINITY)
                       ? "false"
                       : "true";
        gps_second_ = std::floor(now() - gps_lag_s);
        return std::to_string(std::llround(number("gps", 0) + gps_second_));
    }

    void setHardwareTime(long long /*time_ns*/, const std::string& what) override
    {
        note("time set", field("by", what));
    }

    Stream* setupStream(int direction, const std::string& /*format*/,
                        const std::vector<size_t>& channels, const Kwargs& /*args*/) override
    {
        if (has("refuse"))
            throw std::runtime_error(text("refuse"));
        enable(direction, channels.size());
        return reinterpret_cast<Stream*>(&side(direction));
    }
    size_t getStreamMTU(Stream* /*stream*/) const override { return 4096; }

    int activateStream(Stream* stream, int /*flags*/, long long /*time_ns*/,
                       size_t /*count*/) override
    {
        if (is_receiver(stream) && !is_streaming()) {
            start_ = std::ceil(now() * 1e3) / 1e3;
            note("receive",
                 settings(SOAPY_SDR_RX) + field("time", start_) +
                     field("monotonic",
                           std::chrono::duration<double>(opened_.time_since_epoch()).count() +
                               start_ - number("clock", 0)));
            set_streaming(true);
        }
        return 0;
    }

    int deactivateStream(Stream* stream, int /*flags*/, long long /*time_ns*/) override
    {
        if (is_receiver(stream))
            set_streaming(false);
        return 0;
    }

    int readStream(Stream* /*stream*/, void* const* buffers, size_t count, int& flags,
                   long long& time_ns, long timeout_us) override
    {
        const Side& rx = side(SOAPY_SDR_RX);
        const double seconds = static_cast<double>(played_) / rx.rate;
        const auto suffers = [&](const char* fault) {
            return is_first_run() && seconds >= number(fault, INFINITY);
        };
        if ((suffers("abort") || suffers("stall") || suffers("hang")) &&
            !std::exchange(has_failed_, true) && has("unplugged"))
            std::ofstream(text("unplugged")).put('\n');
        if (suffers("abort"))
            std::abort();
        if (!is_streaming() || suffers("stall") || suffers("hang")) {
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
        for (size_t channel = 0; channel < rx.channels; ++channel)
            play(recordings_[channel % recordings_.size()], count,
                 static_cast<Sample*>(buffers[channel]));
        hear_others(start_ + seconds);
        leak_into(static_cast<Sample*>(buffers[0]), count, start_ + seconds);
        std::fputs(std::string(static_cast<size_t>(number("chatter", 0)), 'O').c_str(), stderr);
        played_ += count;
        played_s_ = static_cast<double>(played_) / rx.rate;
        flags = model().clock_pace > 0 ? SOAPY_SDR_HAS_TIME : 0;
        time_ns = std::llround(1e9 * (start_ + model().clock_pace * seconds));
        return static_cast<int>(count);
    }

    int writeStream(Stream* /*stream*/, const void* const* buffers, size_t count, int& flags,
                    long long time_ns, long /*timeout_us*/) override
    {
        const bool ends = (flags & SOAPY_SDR_END_BURST) != 0;
        if (burst_.empty() && ends && count <= 1) // what a block sends when it stops
            return static_cast<int>(count);
        if (burst_.empty()) {
            const bool is_timed = (flags & SOAPY_SDR_HAS_TIME) != 0;
            burst_s_ = is_timed ? static_cast<double>(time_ns) / 1e9 : now();
            is_late_ =
                bursts_ == number("late", -1) || (is_timed && is_real_time() && burst_s_ < now());
            about_burst_ = settings(SOAPY_SDR_TX) + field("given", now()) +
                           (is_timed ? field("time", burst_s_) : "");
        }
        burst_.append(static_cast<const char*>(buffers[0]), count * sizeof(Sample));
        for (size_t channel = 1; channel < side(SOAPY_SDR_TX).channels; ++channel)
            for (size_t index = 0; index < count; ++index)
                energy2_ += std::norm(static_cast<const Sample*>(buffers[channel])[index]);
        if (ends)
            end_burst();
        return static_cast<int>(count);
    }

    int readStreamStatus(Stream* /*stream*/, size_t& channels, int& flags, long long& time_ns,
                         long timeout_us) override
    {
        std::unique_lock lock(mutex_);
        if (reports_.empty()) {
            lock.unlock();
            sleep(static_cast<double>(timeout_us) / 1e7);
            return SOAPY_SDR_TIMEOUT;
        }
        const auto [code, time_s] = reports_.front();
        reports_.pop_front();
        channels = 1;
        flags = SOAPY_SDR_HAS_TIME | (code == 0 ? SOAPY_SDR_END_BURST : 0);
        time_ns = std::llround(1e9 * time_s);
        return code;
    }

private:
    void play(const std::vector<Sample>& recording, size_t count, Sample* out)
    {
        const Side& rx = side(SOAPY_SDR_RX);
        const double step = 2 * M_PI * (number("center", rx.lo) - rx.lo) / rx.rate;
        std::complex<double> turn = std::polar(1.0, step * static_cast<double>(played_));
        const std::complex<double> rotor = std::polar(1.0, step);
        const size_t end = has("loop") && !recording.empty() ? SIZE_MAX : recording.size();
        for (size_t next = played_; next < played_ + count; ++next, turn *= rotor)
            *out++ = next < end ? recording[next % recording.size()] * Sample(turn) : Sample{};
    }

    /// Each starts when it is found, so the radios need no common clock. Its link's name says how
    /// it was sent.
    void hear_others(double now_s)
    {
        constexpr float gain = 0.1F;
        if (!has("air"))
            return;
        for (const auto& link : std::filesystem::directory_iterator(text("air"))) {
            std::istringstream name(link.path().filename());
            pid_t sender = 0;
            Leak leak{now_s, 0, 0, {}, gain};
            if (!(name >> sender >> leak.freq >> leak.rate) || sender == getpid() ||
                !heard_.insert(link.path()).second)
                continue;
            leak.samples = read_recording(link.path());
            const std::lock_guard lock(mutex_);
            leaks_.push_back(std::move(leak));
        }
    }

    /// A leak is taken at the nearest sample, and stays unfiltered.
    void leak_into(Sample* out, size_t count, double first_s)
    {
        const Side& rx = side(SOAPY_SDR_RX);
        const std::lock_guard lock(mutex_);
        for (const Leak& leak : leaks_)
            for (size_t index = 0; index < count; ++index) {
                const double time_s = first_s + static_cast<double>(index) / rx.rate - leak.time_s;
                const auto place = static_cast<size_t>(std::llround(time_s * leak.rate));
                if (place >= leak.samples.size())
                    continue;
                const Sample heard =
                    leak.samples[place] *
                    Sample(std::polar(1.0, 2 * M_PI * (leak.freq - rx.lo) * time_s));
                out[index] += leak.gain * heard + leak.mirror * std::conj(heard);
            }
        leaks_.remove_if([&](const Leak& leak) {
            return leak.time_s + static_cast<double>(leak.samples.size()) / leak.rate < first_s;
        });
    }

    void end_burst()
    {
        const int code = is_late_                             ? SOAPY_SDR_TIME_ERROR
                         : bursts_ == number("underflow", -1) ? SOAPY_SDR_UNDERFLOW
                                                              : 0;
        {
            // A USRP reports a fault for each packet that it hits.
            const std::lock_guard lock(mutex_);
            reports_.insert(reports_.end(), code == 0 ? 1 : 3, {code, burst_s_});
            const Side& tx = side(SOAPY_SDR_TX);
            const auto* samples = reinterpret_cast<const Sample*>(burst_.data());
            if (has("leak") && code == 0)
                leaks_.push_back({burst_s_,
                                  tx.lo + tx.shift,
                                  getSampleRate(SOAPY_SDR_TX, 0),
                                  {samples, samples + burst_.size() / sizeof(Sample)},
                                  static_cast<float>(number("leak", 0)),
                                  static_cast<float>(number("mirror", 0))});
        }
        const std::string path = text("log") + "." + std::to_string(bursts_++);
        std::ofstream(path, std::ios::binary) << std::exchange(burst_, {});
        if (const Side& tx = side(SOAPY_SDR_TX); has("air") && code == 0)
            std::filesystem::create_symlink(path,
                                            text("air") + "/" + std::to_string(getpid()) + " " +
                                                std::to_string(tx.lo + tx.shift) + " " +
                                                std::to_string(getSampleRate(SOAPY_SDR_TX, 0)) +
                                                " " + std::to_string(bursts_));
        note(code == 0 ? "burst" : "failed burst",
             about_burst_ + field("energy2", std::exchange(energy2_, 0)) + field("file", path));
    }

    bool is_real_time() const { return !has("hold"); }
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
            std::ifstream(text("hold")) >> hold_s_;
        }
        return true;
    }

    bool is_receiver(Stream* stream)
    {
        return stream == reinterpret_cast<Stream*>(&side(SOAPY_SDR_RX));
    }

    struct Leak {
        double time_s;
        double freq;
        double rate;
        std::vector<Sample> samples;
        float gain;
        float mirror = 0;
    };

    std::set<std::string> heard_;
    std::list<Leak> leaks_; ///< under the mutex
    mutable std::atomic<double> gps_second_ =
        0; ///< of its own clock, which the GPSDO has last told
    std::vector<std::vector<Sample>> recordings_;
    Clock::time_point opened_;
    double start_ = 0;
    size_t played_ = 0;
    std::atomic<double> played_s_ = 0;
    double hold_s_ = 0;
    bool has_overflowed_ = false;
    bool has_failed_ = false;
    std::string burst_;
    std::string about_burst_;
    double burst_s_ = 0;
    bool is_late_ = false;
    double energy2_ = 0; ///< that the burst has on the second channel
    int bursts_ = 0;
    std::mutex mutex_;
    std::deque<std::pair<int, double>> reports_; ///< of bursts: SoapySDR's code, and the time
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
