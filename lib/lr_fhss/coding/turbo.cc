// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/coding/turbo.h"

#include "lr_fhss/coding/coding.h"

#include <algorithm>
#include <cmath>

namespace gr::chirphop::lr_fhss {
namespace {

/// This bounds the work on one codeword, and the number of times that its CRC is tried.
constexpr int max_iterations = 14;
/// The max-log approximation overstates LLRs, so the code's are scaled by this.
constexpr float extrinsic_scale = 0.75F;
/// The CRC is tried only on a message in which fewer bits than this are expected to be wrong: each
/// try on a hopeless one is a chance of a false frame.
constexpr double max_expected_errors = 1.5;
/// A bit with a larger LLR adds too little to the expected errors to be worth an exponential.
constexpr float negligible_error_llr = 12;
/// An iteration has stalled unless the expected errors fall below this share of their minimum so
/// far, less the margin. Stopping sooner saves work, and loses codewords that converge slowly.
constexpr double progress_ratio = 0.93;
constexpr double progress_margin = 0.01;
constexpr int max_stalled_iterations = 2;

/// The sum over the bits of 1 / (1 + exp(abs(LLR))).
double expected_errors(const SoftBits& message)
{
    double errors = 0;
    for (const float llr : message)
        errors += std::abs(llr) < negligible_error_llr ? 1 / (1 + std::exp(std::abs(llr))) : 0;
    return errors;
}

} // namespace

bool is_worth_a_crc(const SoftBits& message)
{
    return expected_errors(message) < max_expected_errors;
}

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
    for (int iteration = 0, stalled = 0;
         iteration < max_iterations && stalled < max_stalled_iterations; ++iteration) {
        for (std::size_t index = 0; index < hops.size(); ++index) {
            const CodedHop& hop = hops[index];
            SoftBits& own = from_each[index];
            const auto sign = [&](std::size_t bit) {
                return !hop.inverted.empty() && hop.inverted[bit] != 0 ? -1.F : 1.F;
            };
            // A header replica's priors also hold what the other replicas say.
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
        stalled = errors < progress_ratio * fewest_errors - progress_margin ? 0 : stalled + 1;
        fewest_errors = std::min(fewest_errors, errors);
        from_code = std::move(decoded.extrinsic);
    }
    result.coded = std::move(from_hops);
    return result;
}

} // namespace gr::chirphop::lr_fhss
