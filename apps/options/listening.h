// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/channel_plan.h>
#include <gnuradio/chirphop/listening.h>
#include <gnuradio/chirphop/recording_receiver.h>

#include "options/options.h"
#include "receiver/coverage.h"

namespace gr::chirphop::app {

// What to listen to, as the commands that receive are told it.

/// `--rate`, `--format` and `--center`.
void add_recording_options(Options& options);
Metadata metadata_from(const Options& options);

void add_listening_options(Options& options);
void add_strategy_options(Options& options);

/// The plan is asked for several times, but a pipe can be read only once. So its text takes its
/// name's place.
void keep_piped_plan(Options& options);

std::optional<ChannelPlan> plan_from(const Options& options);

/// Call it once: the keys may come through a pipe.
std::vector<Protocol> protocols_for(const Options& options);

/// The channels that the options ask for, before the input is known.
std::vector<ChannelBand> bands_from(const Options& options);

/// The recording's centre, or else where the channels make it likeliest; 0 if they are offsets.
double center_of(const Recording& recording, const Options& options);

/// What to receive from an input. A plan's or a radio's channels that lie outside it are named and
/// left out; for any other, the receivers will refuse.
Listening listening_to(const Options& options, const Tuning& tuning, int inputs);

/// The same for each capture of recordings. `options` must outlive it.
RecordingReceiver::ListeningFor listening_for(const Options& options,
                                              const RecordingSet& recordings);

} // namespace gr::chirphop::app
