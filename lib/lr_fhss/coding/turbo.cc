// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/coding/turbo.h"

#include "lr_fhss/coding/coding.h"

#include <algorithm>
#include <cmath>

namespace gr::chirphop::lr_fhss {
namespace {

constexpr int max_iterations = 14;
/// Max-log soft values are too sure of themselves by about this much.
constexpr float extrinsic_scale = 0.75F;
/// The CRC is tried only on a message in which fewer bits than this are expected to be wrong: each
/// try on a hopeless one is a chance of a false frame.
constexpr double max_expected_errors = 1.5;

double expected_errors(const SoftBits& message)
{
    double errors = 0;
    for (const float llr : message)
        errors += std::abs(llr) < 12 ? 1 / (1 + std::exp(std::abs(llr))) : 0;
    return errors;
}

} // namespace

TurboResult decode_iteratively(const std::vector<CodedHop>& hops, const ConvolutionalCode& code,
                               int coded_bits, const SoftBits& known_message,
                               const std::function<bool(const Bits&)>& is_valid)
{
    TurboResult result;
    SoftBits from_code(coded_bits);
    SoftBits from_hops(coded_bits);
    std::vector<SoftBits> from_each;
    from_each.reserve(hops.size());
    for (const CodedHop& hop : hops)
        from_each.emplace_back(hop.known.size());
    double fewest_errors = INFINITY;
    for (int iteration = 0, stalled = 0; iteration < max_iterations && stalled < 2; ++iteration) {
        for (std::size_t index = 0; index < hops.size(); ++index) {
            const CodedHop& hop = hops[index];
            SoftBits& own = from_each[index];
            const auto sign = [&](std::size_t bit) {
                return !hop.inverted.empty() && hop.inverted[bit] != 0 ? -1.F : 1.F;
            };
            // Replicas of a header also tell each other.
            SoftBits priors = hop.known;
            for (std::size_t bit = 0; bit < priors.size(); ++bit)
                if (const int coded = hop.coded[bit]; coded >= 0) {
                    from_hops[coded] -= sign(bit) * own[bit];
                    priors[bit] =
                        sign(bit) * (extrinsic_scale * from_code[coded] + from_hops[coded]);
                }
            own = hop.detector->detect(priors);
            for (std::size_t bit = 0; bit < priors.size(); ++bit)
                if (const int coded = hop.coded[bit]; coded >= 0)
                    from_hops[coded] += sign(bit) * own[bit];
        }

        ConvolutionalCode::Decoded decoded = code.decode(from_hops, known_message);
        result.message = hard_bits(decoded.message);
        const double errors = expected_errors(decoded.message);
        result.is_valid = errors < max_expected_errors && is_valid(result.message);
        if (result.is_valid)
            break;
        stalled = errors < 0.93 * fewest_errors - 0.01 ? 0 : stalled + 1;
        fewest_errors = std::min(fewest_errors, errors);
        from_code = std::move(decoded.extrinsic);
    }
    return result;
}

} // namespace gr::chirphop::lr_fhss
