// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "blocks/live_settings.h"

#include <gnuradio/block.h>
#include <gnuradio/io_signature.h>

#include <functional>

namespace gr::chirphop::blocks {

using Pdus = std::vector<pmt::pmt_t>;
using Convert = std::function<Pdus(const pmt::pmt_t&)>;

/// Gives a block the message input `in`. A message that `handle` throws on is logged and dropped,
/// and when the sender finishes, its last messages are still handled.
void take_messages(gr::block& block, const gr::logger_ptr& logger,
                   const std::function<void(const pmt::pmt_t&)>& handle);

/// Turns an output's reports into a block's warnings.
inline auto warning_to(const gr::logger_ptr& logger)
{
    return [logger](const std::string& text) { logger->warn("{}", text); };
}

/// A block with messages only: each one `in` gives some PDUs `out`.
template <typename Interface>
class MessageBlock : public Interface
{
public:
    MessageBlock(const std::string& name, const Convert& convert)
        : gr::block(name, gr::io_signature::make(0, 0, 0), gr::io_signature::make(0, 0, 0))
    {
        const pmt::pmt_t out = pmt::intern("out");
        this->message_port_register_out(out);
        take_messages(*this, this->d_logger, [this, convert, out](const pmt::pmt_t& message) {
            for (const pmt::pmt_t& pdu : convert(message))
                this->message_port_pub(out, pdu);
        });
    }
};

/// The same, with a conversion that follows from the block's keywords.
template <typename Interface>
class SteeredMessageBlock : public MessageBlock<Interface>
{
public:
    SteeredMessageBlock(const std::string& name, const KeywordSettings& keywords,
                        LiveSettings<Convert>::Configure configure)
        : gr::block(name, gr::io_signature::make(0, 0, 0), gr::io_signature::make(0, 0, 0)),
          MessageBlock<Interface>(name,
                                  [this](const pmt::pmt_t& message) {
                                      obey_waiting_commands(*this, this->d_logger);
                                      return (*settings_.state())(message);
                                  }),
          settings_(keywords, std::move(configure))
    {
        take_commands(*this, this->d_logger);
    }

    void set(const KeywordSettings& changes) override { settings_.set(changes); }

private:
    LiveSettings<Convert> settings_;
};

template <typename Interface>
std::shared_ptr<Interface> make_message_block(const std::string& name,
                                              const KeywordSettings& keywords,
                                              const LiveSettings<Convert>::Configure& configure)
{
    return gnuradio::make_block_sptr<SteeredMessageBlock<Interface>>(name, keywords, configure);
}

} // namespace gr::chirphop::blocks
