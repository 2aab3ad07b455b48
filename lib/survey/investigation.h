// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "survey/advice.h"

namespace gr::chirphop::survey {

/// Finds out why an input gave no frame. It measures the strongest signal, tries the options that
/// might decode it, and otherwise says what is in the way. All that shares one deadline.
class Investigation
{
public:
    struct Scope {
        double cpu_s;
        bool is_thorough;        ///< it may search more than once
        bool doubts_format;      ///< another sample format may be better even if this one decodes
        bool has_frames;         ///< some have decoded, so only better options are worth a hint
        std::size_t all_samples; ///< of which the section is the start
    };

    Investigation(Section section, const Asked& asked, const Scope& scope);
    Investigation(const Investigation&) = delete;
    Investigation& operator=(const Investigation&) = delete;

    std::vector<std::string> hints() const;

private:
    /// Frames that have decoded, and the options that they needed.
    struct Success {
        Outcome outcome;
        Options format{};
        Options input{}; ///< another sample format or rate
    };

    /// Frames without a CRC that prove nothing are added to those of `search`.
    std::optional<Success> try_candidates(Outcome& search) const;
    std::optional<Success> try_formats(double snr_db) const;
    std::optional<Success> try_rates() const;
    std::optional<Success> find_success(Outcome& search) const;

    std::vector<std::string> advice_on(const Success& success) const;
    std::vector<std::string> reasons_for(const Outcome& search) const;

    Section section_;
    Asked asked_;
    Scope scope_;
    Deadline deadline_;
    std::optional<Signal> signal_;
    Attempts attempts_;
};

} // namespace gr::chirphop::survey
