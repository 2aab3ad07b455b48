// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/settings.h>

#include <cstdlib>

namespace gr::chirphop {

/// A user's settings, and a plan's options for all that the user has not given.
class PlannedSettings : public Settings
{
public:
    /// `own` must outlive it.
    PlannedSettings(const Settings& own, const std::map<std::string, std::string>& options)
        : own_(own), planned_({})
    {
        for (const auto& [option, value] : options)
            planned_.assume(option, value);
    }

    bool has(const std::string& key) const override { return of(key).has(key); }
    std::optional<bool> flag(const std::string& key) const override { return of(key).flag(key); }
    std::optional<int> integer(const std::string& key) const override
    {
        return of(key).integer(key);
    }
    std::optional<std::uint32_t> word32(const std::string& key) const override
    {
        return of(key).word32(key);
    }
    std::optional<double> number(const std::string& key) const override
    {
        return of(key).number(key);
    }
    std::optional<double> hertz(const std::string& key) const override
    {
        return of(key).hertz(key);
    }
    std::optional<std::string> text(const std::string& key) const override
    {
        return of(key).text(key);
    }
    std::optional<std::pair<int, int>> ratio(const std::string& key) const override
    {
        return of(key).ratio(key);
    }
    std::vector<int> integer_list(const std::string& key) const override
    {
        return of(key).integer_list(key);
    }
    std::vector<double> hertz_list(const std::string& key) const override
    {
        return of(key).hertz_list(key);
    }
    std::vector<std::string> texts(const std::string& key) const override
    {
        return of(key).texts(key);
    }
    bool is_text(const std::string& key) const override { return of(key).is_text(key); }

    std::string spelled(const std::string& key) const override { return own_.spelled(key); }
    void note(const std::string& line) const override { own_.note(line); }
    [[noreturn]] void missing(const std::string& key, const std::string& by) const override
    {
        own_.missing(key, by);
        std::abort(); // the compiler does not know that an override does not return
    }
    void note_unused(const std::vector<std::string>& keys, const std::string& reason) const override
    {
        own_.note_unused(keys, reason);
    }
    void refuse(const std::vector<std::string>& keys, const std::string& reason) const override
    {
        own_.refuse(keys, reason);
    }

private:
    const Settings& of(const std::string& key) const
    {
        // Companion gives an empty text for none.
        const auto is_given = [&] {
            return own_.has(key) && !(own_.is_text(key) && own_.text(key) == "");
        };
        return planned_.has(key) && !is_given() ? planned_ : own_;
    }

    const Settings& own_;
    TextSettings planned_;
};

} // namespace gr::chirphop
