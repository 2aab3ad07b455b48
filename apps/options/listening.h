// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "gateway/tuning.h"
#include "options/options.h"
#include "plans/channel_plan.h"
#include "recordings/recording.h"

namespace gr::chirphop::app {

// What to listen to, as the commands that receive are told it.

/// `--rate`, `--format` and `--center`.
void add_recording_options(Options& options);
Metadata metadata_from(const Options& options);

void add_listening_options(Options& options);

std::optional<ChannelPlan> plan_from(const Options& options);

/// The receivers that the options ask for. With neither a plan nor `--freq`, their one channel is
/// at `center_hz`.
Listening listening_from(const Options& options, double center_hz);

/// The recording's centre, or else where the channels make it likeliest; 0 if they are offsets.
double center_of(const Recording& recording, const Options& options);

/// Tells all the receivers what their input is. A plan's channels that lie outside it are named and
/// left out; for any other, the receivers will refuse.
void set_input(Listening& listening, const Options& options, const gateway::Tuning& tuning,
               int inputs);

/// As in "868.1 MHz (125 kHz), 868.3 MHz (250 kHz)".
std::string names_of(const std::vector<gateway::Span>& spans);

} // namespace gr::chirphop::app
