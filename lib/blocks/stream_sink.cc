// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/stream_sink.h"

#include "base/require.h"
#include "receiver/coverage.h"
#include "receiver/input_check.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>

namespace gr::chirphop::blocks {
namespace {

bool follows_tags(const Settings& settings) { return settings.flag("follow_tags").value_or(true); }

} // namespace

StreamSink::StreamSink(const Ports& ports, const KeywordSettings& keywords, Configure configure)
    : configure_(std::move(configure)), keywords_(keywords)
{
    const ReceiverSetup setup = setup_for(keywords);
    successor_ =
        setup.is_plan ? start_what_fits(setup, false) : successor_for(setup, setup.listening);
    tuning_.assume(setup.tuning());
    inputs_ = setup.listening.antennas;
    set_input_signature(gr::io_signature::make(inputs_, inputs_, sizeof(gr_complex)));
    for (const std::string& port : ports)
        message_port_register_out(ports_.emplace_back(pmt::intern(port)));
    take_commands(*this, d_logger);
}

ReceiverSetup StreamSink::setup_for(const KeywordSettings& keywords) const
{
    KeywordSettings noted = keywords;
    noted.report_to([logger = d_logger](const std::string& line) { logger->warn("{}", line); });
    return read_all(noted, [this](const Settings& settings) {
        ReceiverSetup setup = configure_(settings);
        follows_tags(settings);
        return setup;
    });
}

ReceiverSetup StreamSink::setup_for(const KeywordSettings& keywords, const Tuning& tuning) const
{
    return setup_for(keywords.with({{"rate_hz", tuning.rate_hz}, {"center_hz", tuning.center_hz}}));
}

StreamSink::Successor StreamSink::successor_for(const ReceiverSetup& setup,
                                                const Listening& listening)
{
    return {setup.start(listening), listening.rate_hz, listening.air.start_time};
}

StreamSink::Successor StreamSink::start_what_fits(const ReceiverSetup& setup, bool may_pause) const
{
    Listening covered = setup.listening;
    const std::vector<ChannelBand> left_out = remove_uncovered(covered);
    std::string reason;
    // Unless a plan has it, a channel that no centre would make fit is refused like a bad setting.
    if (!setup.is_plan || left_out.empty() || covered.modems.empty()) {
        try {
            return successor_for(setup, setup.listening);
        } catch (const OutOfBand& outside) {
            reason = outside.what();
        }
    }
    if (covered.modems.empty()) {
        require(may_pause, "{}", reason);
        d_logger->warn("paused, because {}", reason);
        return {nullptr, covered.rate_hz};
    }
    Successor next = successor_for(setup, covered);
    d_logger->warn("leaves out the channels that lie outside the input: {}", names_of(left_out));
    return next;
}

void StreamSink::set(const KeywordSettings& changes)
{
    const std::lock_guard lock(mutex_);
    const KeywordSettings keywords = keywords_.with(changes);
    ReceiverSetup setup = setup_for(keywords);
    if (keywords == keywords_)
        return;
    RadioTuning tuning = follows_tags(keywords) ? tuning_ : RadioTuning{};
    tuning.assume(setup.tuning());
    if (!(tuning.now() == setup.tuning())) // a tag overrules the keywords
        setup = setup_for(keywords, tuning.now());
    require(setup.listening.antennas == inputs_,
            "the number of inputs cannot change: make a new block");

    // A new channel outside the input is a mistake, unless the radio may be on its way there.
    const bool must_fit =
        keywords.peek("freq_hz") != keywords_.peek("freq_hz") && !tuning.has_retunable_radio();
    successor_ = must_fit ? successor_for(setup, setup.listening) : start_what_fits(setup, true);
    keywords_ = keywords;
    tuning_ = tuning;
}

Counters StreamSink::counters() const
{
    const std::lock_guard lock(mutex_);
    return counters_;
}

void StreamSink::retune()
{
    try {
        successor_ = start_what_fits(setup_for(keywords_, tuning_.now()), true);
    } catch (const std::exception& error) {
        d_logger->warn("paused, because {}", error.what());
        successor_ = Successor{nullptr, tuning_.now().rate_hz};
    }
}

void StreamSink::follow(const std::vector<gr::tag_t>& tags)
{
    const std::lock_guard lock(mutex_);
    if (!tags.empty() && follows_tags(keywords_) &&
        tuning_.take(tags, clock_.is_at_start() && has_processed_input(*this)))
        retune();
}

void StreamSink::hand_over()
{
    std::unique_lock lock(mutex_);
    std::optional<Successor> next = std::exchange(successor_, std::nullopt);
    lock.unlock();
    if (!next)
        return;
    end_modem();
    modem_ = std::move(next->modem);
    clock_.restart(next->rate_hz);
    if (modem_ && next->start_time)
        modem_->set_start_time(*next->start_time + clock_.next_time_s());
}

void StreamSink::end_modem()
{
    if (!modem_)
        return;
    publish(modem_->finish());
    earlier_counters_ += modem_->counters();
    modem_.reset();
}

void StreamSink::publish(const Posts& posts)
{
    // First, so that whoever gets a frame finds it counted.
    Counters total = earlier_counters_;
    total += modem_->counters();
    {
        const std::lock_guard lock(mutex_);
        counters_ = total;
    }
    for (const Post& post : posts)
        message_port_pub(ports_.at(post.port), clock_.stamped(post.pdu));
}

void StreamSink::forecast(int /*outputs*/, gr_vector_int& required)
{
    for (std::size_t input = 0; input < required.size(); ++input)
        required[input] = detail()->input(input)->done() ? 1 : 2;
}

int StreamSink::general_work(int /*outputs*/, gr_vector_int& available,
                             gr_vector_const_void_star& inputs, gr_vector_void_star& /*out*/)
{
    int count = *std::min_element(available.begin(), available.end());
    bool is_last = false;
    for (std::size_t input = 0; input < available.size(); ++input) {
        const gr::buffer_reader_sptr reader = detail()->input(input);
        const gr::thread::scoped_lock lock(*reader->mutex());
        is_last |= reader->done() && reader->items_available() == count;
    }
    count -= is_last ? 0 : 1;

    if (std::exchange(has_ended_, false)) { // the flowgraph runs again, on a new input
        clock_ = {};
        const std::lock_guard lock(mutex_);
        tuning_.forget_tags();
        retune();
    }
    split_at_radio_tags(*this, count, [&](int first, int length, const auto& tags) {
        follow(tags);
        hand_over();
        clock_.take(tags);
        std::vector<const Sample*> samples;
        for (const void* input : inputs)
            samples.push_back(static_cast<const Sample*>(input) + first);
        if (modem_)
            publish(modem_->push(samples, length));
        clock_.advance(length);
    });
    consume_each(count);
    if (!is_last)
        return 0;
    end_modem();
    has_ended_ = true;
    return WORK_DONE;
}

} // namespace gr::chirphop::blocks
