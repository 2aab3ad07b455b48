// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/air.h>
#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/lora/format.h>

#include <memory>
#include <optional>
#include <vector>

namespace gr::chirphop::lora {

/// One channel to listen to.
struct Channel {
    double freq_hz = 0;
    double bw_hz = 125e3;
    std::vector<int> sfs{7, 8, 9, 10, 11, 12};
    bool invert_iq = false;
};

/// Throws std::invalid_argument if the list is empty or has a repeat.
CHIRPHOP_API void check_sfs(const std::vector<int>& sfs);

/// What a receiver has to be told about frames without a header.
struct ImplicitHeader {
    int length = 0; ///< payload bytes
    CodingRate cr = CodingRate::cr4_5;
    bool crc = true;
    bool long_interleaver = false;
    bool find_length = false; ///< ignore `length`, and find each frame's by its end and its CRC
    bool find_cr = false;     ///< with `find_length`: ignore `cr`, and find that too
};

class OuterCode;

/// What a receiver cannot read from the air.
struct CHIRPHOP_API Framing {
    std::optional<ImplicitHeader> implicit;
    Ldro ldro = Ldro::automatic;
    Sf6Form sf6_form = Sf6Form::sx126x;
    std::shared_ptr<const OuterCode> outer_code{}; ///< from spc::outer_code()

    /// The format to expect before a header is read. Throws std::invalid_argument if none fits.
    Format format(int sf, double bw_hz) const;

    void check() const { format(Format{}.sf, Format{}.bw_hz); }

    bool finds_length() const { return implicit && implicit->find_length; }

    /// Whether failed frames can be added up.
    bool is_combinable() const { return !outer_code && !finds_length(); }
};

/// Ameloot et al. (2022), IV-A: a preamble is `equal` like symbols among the last `among`.
struct EqualSymbols {
    int equal = 2;
    int among = 2;
};

enum class Synchronisation {
    tracking, ///< joint fit of STO, CFO, SFO and drift, followed through the frame
    ds,       ///< Ameloot et al. (2022), V-A: direct synchronisation
    as_eo,    ///< advanced synchronisation with the estimated optimum
    as_co,    ///< advanced synchronisation with the computed optimum
    msd       ///< mode of successive detections
};

enum class Demodulation {
    automatic,   ///< coherent, then non-coherent, then CPA, until the frame decodes
    coherent,    ///< the phase runs on through the frame
    noncoherent, ///< each symbol has a phase of its own
    fpa,         ///< Xu et al. (2022), 3.1: fine phase alignment of a symbol's two parts
    cpa          ///< coarse phase alignment: the parts' magnitudes are added
};

enum class Decoding {
    list,         ///< the likeliest interleaver blocks, then the runners-up, checked by the CRC
    block,        ///< the likeliest interleaver blocks only
    hard,         ///< Hamming decoding of the strongest symbols, as transceivers do
    opportunistic ///< Chen et al. (2025), 5.4: the three strongest symbols, and every value of a
                  ///< fourth
};

/// Whose whole receiver it is. docs/papers.md says which other settings a paper's takes.
enum class Design {
    own,
    xu,        ///< Xu et al. (2022)
    ameloot,   ///< Ameloot et al. (2022)
    elshabrawy ///< Elshabrawy and Robert (2018), for frames with SPC's sum form
};

struct CHIRPHOP_API DemodulatorConfig {
    Demodulation demodulation = Demodulation::automatic;
    int zero_padding = 1; ///< FFT length ratio for FPA and CPA: 1, 2, 4, 8 or 16

    void check() const;
};

struct CHIRPHOP_API ReceiverConfig {
    double rate_hz = 0;
    double center_hz = 0; ///< 0 if unknown: channels are then given as offsets
    std::vector<Channel> channels{Channel{}};
    std::optional<int> sync_word; ///< none: any
    Framing framing;
    bool show_bad = false;
    std::optional<EqualSymbols> equal_symbols; ///< none: evidence summed over the preamble
    Synchronisation synchronisation = Synchronisation::tracking;
    DemodulatorConfig demodulator;
    Decoding decoding = Decoding::list;
    bool cancellation = true; ///< SIC: subtract each decoded frame and search again
    int threads = 0;          ///< 0: one for each core. The frames do not depend on it.
    AirConfig air{};
    int antennas = 1; ///< sampled on one clock: 1 to 8
    Design design = Design::own;

    /// Throws std::invalid_argument, naming the setting and the fix.
    void check() const;
};

} // namespace gr::chirphop::lora

namespace gr::chirphop {

template <>
struct Names<lora::Design> {
    static constexpr auto what = "receiver for LoRa";
    static constexpr std::array list{"own", "xu", "ameloot", "elshabrawy"};
};

template <>
struct Names<lora::Synchronisation> {
    static constexpr auto what = "synchronisation";
    static constexpr std::array list{"tracking", "ds", "as-eo", "as-co", "msd"};
};

template <>
struct Names<lora::Demodulation> {
    static constexpr auto what = "demodulation";
    static constexpr std::array list{"auto", "coherent", "noncoherent", "fpa", "cpa"};
};

template <>
struct Names<lora::Decoding> {
    static constexpr auto what = "decoding";
    static constexpr std::array list{"list", "block", "hard", "opportunistic"};
};

} // namespace gr::chirphop
