// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/gateway/dashboard.h>

#include "web/site.h"

namespace gr::chirphop::gateway {

/// Only the server's thread touches the site, so a browser can hold no lock that a frame needs.
struct Dashboard::Impl {
    web::Site site;
    web::HttpServer server;

    Impl(const std::string& address, const PageConfig& config)
        : site(config), server(address, web::tile_origin(config.map_tiles),
                               [this](const std::string& target) { return site.answer(target); })
    {
    }

    template <typename Item>
    void add(Item item)
    {
        server.post([this, item = std::move(item)] { site.add(item); });
    }
};

Dashboard::Dashboard(const std::string& address, const PageConfig& config)
    : impl_(std::make_unique<Impl>(address, config))
{
}

Dashboard::~Dashboard() = default;

std::string Dashboard::url() const { return impl_->server.url(); }

Output Dashboard::output_for(const Listening& listening)
{
    Impl* impl = impl_.get();
    impl->server.post([impl, listening] { impl->site.start(listening); });
    Output output{"the page", [impl](const Record& frame) {
                      impl->add(frame);
                      return Job{};
                  }};
    output.take_samples = [impl, rows = std::make_shared<web::RowMaker>(listening.rate_hz)](
                              std::int64_t first, const Sample* samples, std::size_t count) {
        for (web::Row& row : rows->push(first, samples, count))
            impl->add(std::move(row));
    };
    return output;
}

void Dashboard::update(StationStatus status)
{
    impl_->server.post(
        [impl = impl_.get(), status = std::move(status)] { impl->site.update(status); });
}

} // namespace gr::chirphop::gateway
