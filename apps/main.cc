// SPDX-License-Identifier: GPL-3.0-or-later

#include "command.h"

#include "base/require.h"
#include "text/spelling.h"
#include "text/utf8.h"

#include <malloc.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <fcntl.h>
#include <sstream>
#include <sys/mman.h>
#include <system_error>
#include <unistd.h>
#include <utility>

namespace gr::chirphop::app {
namespace {

struct Subcommand {
    const char* name;
    void (*run)(const Words&);
    const char* purpose;
};

constexpr std::array subcommands{
    Subcommand{"decode", run_decode, "print the frames in an IQ recording"},
    Subcommand{"scan", run_scan, "list the channels in an unknown recording"},
    Subcommand{"inspect", run_inspect, "measure one frame, or find why it has failed"},
    Subcommand{"encode", run_encode, "write frames as IQ samples"},
    Subcommand{"gateway", run_gateway, "receive from a radio, and forward to a network server"},
    Subcommand{"combine", run_combine, "make good frames of several gateways' failed ones"},
    Subcommand{"simulate", run_simulate, "measure error rates over a channel model"},
    Subcommand{"reproduce", run_reproduce, "draw a paper's figures, with its receiver and ours"},
    Subcommand{"plan", run_plan, "work out airtime and network capacity"},
    Subcommand{"demo", run_demo, "write a noisy recording to try decode on"}};

std::string usage()
{
    std::string text = "Usage: chirphop COMMAND [OPTIONS]\n\nA LoRa and LR-FHSS modem.\n\n";
    for (const Subcommand& subcommand : subcommands)
        text += fmt::format("  {:<11}{}\n", subcommand.name, subcommand.purpose);
    return text + "\n'chirphop help COMMAND' shows a command's everyday options, and\n"
                  "'chirphop COMMAND --help-all' shows all of them.";
}

/// The receivers run through tens of megabytes of recent samples, which grow and shrink with each
/// frame. A heap that keeps its memory, in huge pages, saves them most page faults and TLB misses.
void prepare_heap()
{
#ifdef __GLIBC__
    // These are only addresses until they are used, but a small computer may refuse too many.
    const auto growth = static_cast<int>(
        std::min(0x1p30, 0.25 * static_cast<double>(sysconf(_SC_PHYS_PAGES)) * getpagesize()));
    // Only the first heap gets huge pages, but threads that share one may wait for each other.
    constexpr long cores_for_a_heap = 2;
    mallopt(M_ARENA_MAX,
            static_cast<int>(std::max(1L, sysconf(_SC_NPROCESSORS_ONLN) / cores_for_a_heap)));
    constexpr int largest_in_heap = 16 << 20;
    mallopt(M_TOP_PAD, growth);
    mallopt(M_MMAP_THRESHOLD, largest_in_heap);
    auto* const before = static_cast<char*>(sbrk(0));
    void* volatile grown = std::malloc(largest_in_heap / 2);
    madvise(before, static_cast<char*>(sbrk(0)) - before, MADV_HUGEPAGE); // only a hint
    std::free(grown);
#endif
}

/// A standard descriptor that is closed would go to the next file or socket, and our text with it.
/// One that is open the wrong way fails just as a closed one does.
void reserve_standard_descriptors()
{
    for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
        if (fcntl(descriptor, F_GETFD) < 0)
            open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

const Subcommand& subcommand_named(const std::string& name)
{
    for (const Subcommand& subcommand : subcommands)
        if (name == subcommand.name)
            return subcommand;
    Words choices = subcommand_names();
    choices.insert(choices.end(), {"help", "--version"});
    const std::string question = did_you_mean(name, choices);
    throw std::invalid_argument(fmt::format("unknown command '{}'{}", name,
                                            question.empty() ? "\n" + usage() : ": " + question));
}

bool asks_for_help(const std::string& word)
{
    return word == "help" || word == "--help" || word == "-h" || word == "--help-all";
}

void run(Words words)
{
    require(!words.empty(), "no command is given\n{}", usage());
    if (words[0] == "--version")
        return print_line("chirphop " CHIRPHOP_VERSION);
    if (asks_for_help(words[0])) {
        if (words.size() == 1 || asks_for_help(words[1]))
            return print_line(usage());
        // "help decode" is "decode --help".
        words[0] = std::exchange(words[1], words[0] == "help" ? "--help" : words[0]);
    }
    subcommand_named(words[0]).run({words.begin() + 1, words.end()});
}

/// In place of the standard library's own words, where it has run out of something.
std::string reason_for(const std::exception& failure)
{
    if (dynamic_cast<const std::bad_alloc*>(&failure) != nullptr)
        return "out of memory: listen to fewer channels, or raise the system's limit on memory";
    // This is how std::thread fails. Our own system errors say what was being done.
    const auto* system = dynamic_cast<const std::system_error*>(&failure);
    if (system != nullptr && system->code() == std::errc::resource_unavailable_try_again &&
        system->code().message() == failure.what())
        return "cannot start a thread: ask for fewer with --threads, or raise the system's limits "
               "on processes and memory";
    return failure.what();
}

} // namespace

Words subcommand_names()
{
    Words names;
    for (const Subcommand& subcommand : subcommands)
        names.emplace_back(subcommand.name);
    return names;
}

void say(const std::string& message)
{
    std::istringstream lines("chirphop: " + message);
    std::string text;
    for (std::string line; std::getline(lines, line);)
        text += masked(line, "?") + "\n";
    // Not through stdio, whose lock a thread that is stuck here would hold until the end.
    for (ssize_t written = 0; !text.empty() && written >= 0;
         text.erase(0, std::max<ssize_t>(0, written)))
        written = TEMP_FAILURE_RETRY(write(STDERR_FILENO, text.data(), text.size()));
}

void print_line(const std::string& line)
{
    if (std::puts(line.c_str()) < 0 || std::fflush(stdout) != 0)
        throw std::system_error(errno, std::generic_category(), "cannot write standard output");
}

} // namespace gr::chirphop::app

int main(int argc, char** argv)
{
    using namespace gr::chirphop;
    app::prepare_heap();
    app::reserve_standard_descriptors();
    try {
        app::run({argv + 1, argv + argc});
        return 0;
    } catch (const std::invalid_argument& error) {
        app::say(error.what());
        return 2;
    } catch (const std::exception& error) {
        app::say(app::reason_for(error));
        return 1;
    }
}
