// SPDX-License-Identifier: GPL-3.0-or-later

#include "outputs/tls_client.h"

#include "base/require.h"
#include "text/file.h"

#include <openssl/ssl.h>
#include <openssl/x509v3.h>

#include <openssl/err.h>
#include <utility>

namespace gr::chirphop {
namespace {

/// OpenSSL would not say why it cannot open a file.
const char* readable(const std::string& path)
{
    const File file(path, File::Mode::read);
    return path.c_str();
}

bool trust_der(SSL_CTX* context, const std::string& path)
{
    const std::unique_ptr<BIO, int (*)(BIO*)> file(BIO_new_file(path.c_str(), "rb"), BIO_free);
    int count = 0;
    for (X509* each = nullptr; file && (each = d2i_X509_bio(file.get(), nullptr)) != nullptr;
         X509_free(each))
        count += X509_STORE_add_cert(SSL_CTX_get_cert_store(context), each);
    return count > 0;
}

void trust(SSL_CTX* context, const std::string& path)
{
    require(SSL_CTX_load_verify_file(context, readable(path)) == 1 || trust_der(context, path),
            "{} holds no authority's certificate: name a PEM or DER file", path);
    // What the user names is trusted, whoever has signed it.
    X509_VERIFY_PARAM_set_flags(SSL_CTX_get0_param(context), X509_V_FLAG_PARTIAL_CHAIN);
}

void identify(SSL_CTX* context, const std::string& cert, const std::string& key)
{
    require(!cert.empty() && !key.empty(), "a client certificate goes with its key: give both");
    // Otherwise OpenSSL asks for a passphrase on the terminal.
    SSL_CTX_set_default_passwd_cb(context, [](char*, int, int, void*) { return -1; });
    require(SSL_CTX_use_certificate_chain_file(context, readable(cert)) == 1 ||
                SSL_CTX_use_certificate_file(context, cert.c_str(), SSL_FILETYPE_ASN1) == 1,
            "{} holds no certificate: name a PEM or DER file", cert);
    require((SSL_CTX_use_PrivateKey_file(context, readable(key), SSL_FILETYPE_PEM) == 1 ||
             SSL_CTX_use_PrivateKey_file(context, key.c_str(), SSL_FILETYPE_ASN1) == 1) &&
                SSL_CTX_check_private_key(context) == 1,
            "{} is not the key of {}: name its PEM or DER file, without a passphrase", key, cert);
}

} // namespace

void use_credentials(SSL_CTX* context, const std::string& ca, const std::string& cert,
                     const std::string& key)
{
    SSL_CTX_set_min_proto_version(context, TLS1_2_VERSION);
    SSL_CTX_set_verify(context, SSL_VERIFY_PEER, nullptr);
    if (ca.empty())
        SSL_CTX_set_default_verify_paths(context);
    else
        trust(context, ca);
    if (!cert.empty() || !key.empty())
        identify(context, cert, key);
    ERR_clear_error(); // of a format that was tried in vain
}

bool expect_host(X509_VERIFY_PARAM* checks, const std::string& host)
{
    X509_VERIFY_PARAM_set_hostflags(checks, X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS);
    return X509_VERIFY_PARAM_set1_ip_asc(checks, host.c_str()) == 1 ||
           X509_VERIFY_PARAM_set1_host(checks, host.data(), host.size()) == 1;
}

std::string refusal_for(long verdict, const std::string& host)
{
    if (verdict == X509_V_OK)
        return "";
    if (verdict == X509_V_ERR_HOSTNAME_MISMATCH || verdict == X509_V_ERR_IP_ADDRESS_MISMATCH)
        return fmt::format("its certificate is not for {}: use the name that it is for", host);
    return fmt::format(
        "its certificate is not trusted ({}): check the authority's file and this computer's clock",
        X509_verify_cert_error_string(verdict));
}

TlsClient::TlsClient(std::string host, const std::string& ca, const std::string& cert,
                     const std::string& key)
    : host_(std::move(host)), context_(SSL_CTX_new(TLS_client_method()), SSL_CTX_free)
{
    if (!context_)
        throw std::runtime_error("OpenSSL cannot start: check its configuration file");
    use_credentials(context(), ca, cert, key);
    require(expect_host(SSL_CTX_get0_param(context()), host_), "'{}' is not a host's name", host_);
    SSL_CTX_set_app_data(context(), this);
    // The library that owns a connection may have freed it by the time that it reports a failure.
    SSL_CTX_set_info_callback(context(), [](const SSL* connection, int event, int /*value*/) {
        auto* self = static_cast<TlsClient*>(SSL_CTX_get_app_data(SSL_get_SSL_CTX(connection)));
        const long verdict = SSL_get_verify_result(connection);
        if ((event & SSL_CB_ALERT) != 0 && verdict != X509_V_OK)
            self->refusal_ = refusal_for(verdict, self->host_);
    });
}

std::string TlsClient::take_refusal() { return std::exchange(refusal_, ""); }

} // namespace gr::chirphop
