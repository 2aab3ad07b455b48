// SPDX-License-Identifier: GPL-3.0-or-later

// What to listen to, from a user's settings.

#pragma once

#include <gnuradio/chirphop/channel_plan.h>
#include <gnuradio/chirphop/modem.h>
#include <gnuradio/chirphop/tuning.h>

namespace gr::chirphop {

/// The modems and channels that a user's settings ask for, at any tuning of the input. This is the
/// one route from settings to a Listening: the functions below are short ways to take it.
///
/// The channels are those of `plan`; or with the plan `auto`, all that a search finds; or else
/// those at `freq_hz`, or one at the centre. The modems are those of `modem`, or else the plan's.
/// Each file is read only once, so it may be a pipe. Mistakes throw std::invalid_argument.
class CHIRPHOP_API ListeningRequest
{
public:
    /// LoRa at the centre, with all its defaults.
    ListeningRequest() = default;

    /// `usual_plan` stands in for a `plan` that is not given.
    explicit ListeningRequest(std::shared_ptr<const Settings> settings,
                              const std::string& usual_plan = "");

    /// The same for settings that outlive it.
    explicit ListeningRequest(const Settings& settings, const std::string& usual_plan = "");

    const Settings& settings() const;
    bool is_search() const { return is_search_; }
    const std::optional<ChannelPlan>& plan() const { return plan_; }

    /// Whether it has a plan, a search or frequencies.
    bool names_channels() const;

    /// In place of whatever channels the settings name.
    void set_plan(ChannelPlan plan);

    /// Beside those, for its first modem, and in place of the last that was added.
    void add_channel(const ChannelSpec& channel) { added_ = channel; }

    /// Takes the modem and the channel from Recording::saved_frame(), unless the settings name
    /// their own. Returns whether it has.
    bool assume(const Record& saved_frame);

    /// By the keyword `antennas`, or by a single modem's own word for that.
    int antennas() const;

    /// From `protocol` and `keys`, where `usual` is the protocol that a plan names. Asked again, it
    /// gives the same readers, which remember their joins.
    std::vector<Protocol> protocols(const std::string& usual) const;

    /// With all its channels, whether the input holds them or not, and with its protocols.
    Listening at(const Tuning& tuning, int antennas = 1) const;

private:
    std::vector<const Modem*> chosen_modems() const;

    std::shared_ptr<const Settings> settings_;
    std::optional<ChannelPlan> plan_;
    bool is_search_ = false;
    Record saved_frame_;
    std::optional<ChannelSpec> added_;
    mutable std::map<std::string, std::vector<Protocol>> protocols_; ///< by the usual one
};

/// The plans that the setting `plan` names, added up. Nothing if it names none, or `auto`.
CHIRPHOP_API std::optional<ChannelPlan> plan_from(const Settings& settings,
                                                  const std::string& usual_plan = "");

/// The settings that all modems share, and their declarations.
CHIRPHOP_API AirConfig air_from(const Settings& settings);
CHIRPHOP_API const SettingGroup& air_settings();

/// One modem alone, at `rate_hz` and `center_hz`, on each of the channels `freq_hz`.
CHIRPHOP_API Listening listening_from(const Modem& modem, const Settings& settings);

/// Whether the setting `plan` is `auto`, which asks for a search of the whole input.
CHIRPHOP_API bool is_search(const Settings& settings);

/// That search, by the modems of these names, or by all that can search if there are none.
CHIRPHOP_API Listening search_from(const std::vector<std::string>& modem_names,
                                   const Settings& settings, double rate_hz, double center_hz,
                                   int antennas = 1);

/// What the modems of a Listening search for, in a line for the user. Empty if none does.
CHIRPHOP_API std::string search_scope(const Listening& listening);

/// The modems and channels that the options `modem`, `plan` and `freq` ask for, each modem with its
/// own options. With neither a plan nor `freq`, their one channel is at `center_hz`.
CHIRPHOP_API Listening listening_from(const TextSettings& settings, double rate_hz,
                                      double center_hz, int antennas = 1);

/// The same from Python's keywords, which also give the input: `rate_hz`, `center_hz` and
/// `antennas`. `modem` may name several, with commas between them. `plan` is `auto`, a plan's name
/// or a file, and is `usual_plan` if it is not given; with no plan, the channels are at `freq_hz`.
/// The protocols come from `protocol` and `keys`, or else from the plan.
CHIRPHOP_API Listening listening_from_keywords(const Settings& settings,
                                               const std::string& usual_plan = "");

/// Takes out the channels that lie outside the input, as some of a plan's may. Returns a line for
/// the user that names them, which is empty if there are none. Throws std::invalid_argument if no
/// channel is left.
CHIRPHOP_API std::string leave_out_uncovered(Listening& listening);

/// The same, with an error that spells the settings as this user does.
CHIRPHOP_API std::string leave_out_uncovered(Listening& listening, const Settings& settings);

} // namespace gr::chirphop
