// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <openssl/types.h>

#include <memory>
#include <string>

namespace gr::chirphop {

/// Asks for TLS 1.2 or later and a verified certificate. The arguments are those of TlsClient.
void use_credentials(SSL_CTX* context, const std::string& ca, const std::string& cert,
                     const std::string& key);

/// The certificate must be for this name or address. Returns false if it is neither.
bool expect_host(X509_VERIFY_PARAM* checks, const std::string& host);

/// OpenSSL's verdict on a certificate, with the fix; empty if it is good.
std::string refusal_for(long verdict, const std::string& host);

/// OpenSSL's settings for connections to one host: TLS 1.2 or later, with the certificate and the
/// host name verified. Use it from one thread at a time.
class TlsClient
{
public:
    /// The paths are of PEM files. An empty `ca` trusts the system's authorities, and an empty
    /// `cert` and `key` offer no certificate. Throws std::invalid_argument if one cannot be used.
    TlsClient(std::string host, const std::string& ca, const std::string& cert,
              const std::string& key);
    TlsClient(const TlsClient&) = delete;
    TlsClient& operator=(const TlsClient&) = delete;
    ~TlsClient() = default;

    /// Its connections must not outlive this.
    SSL_CTX* context() const { return context_.get(); }

    /// Why the host's certificate has been refused since the last call; empty if it has not.
    std::string take_refusal();

private:
    std::string host_;
    std::unique_ptr<SSL_CTX, void (*)(SSL_CTX*)> context_;
    std::string refusal_;
};

} // namespace gr::chirphop
