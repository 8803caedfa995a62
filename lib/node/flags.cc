#include "flags.h"

#include "kernels/common/checks.h"

#include <algorithm>

namespace gr::cardiosep::node {

namespace {

using text = const std::string&;

double number_in(text word)
{
    char* end;
    const double number = std::strtod(word.c_str(), &end);
    if (word.empty() || *end)
        throw std::invalid_argument("it must be a number, not '" + word + "'");
    return number;
}

int whole_number_in(text word, int low, int high)
{
    const double number = kernels::in_range("it", number_in(word), low, high);
    if (number != int(number))
        throw std::invalid_argument("it must be a whole number, not " + word);
    return number;
}

double within(const number_declaration& declared, text word)
{
    declared.check(number_in(word));
    return number_in(word);
}

struct flag {
    std::string name, value; // a flag that takes no value has no name for it
    const char* help;
    void (*apply)(flags&, text);
};

using stream = receiver_options::declared;
using limits = rate_limits::declared;

// clang-format off
const flag all_flags[] = {
    {"--group", "ADDRESS", "the multicast group (239.255.42.1); for unicast, 0.0.0.0",
     [](flags& set, text word) { set.group = word; }},
    {"--port", "PORT", "the UDP port (5004)",
     [](flags& set, text word) { set.port = whole_number_in(word, 1, stream::port.high); }},
    {"--interface", "ADDRESS", "the network interface, by address or name (as routed)",
     [](flags& set, text word) { set.interface = word; }},
    {"--rate", "HZ", "the stream's sample rate (found from the stream)",
     [](flags& set, text word) {
         set.receiver.sample_rate = whole_number_in(word, stream::sample_rate.low, stream::sample_rate.high);
     }},
    {"--format", "NAME", stream::format.choices,
     [](flags& set, text word) { set.receiver.format = word; }},
    {"--channels", "N", "in a bare stream, which are averaged (1)",
     [](flags& set, text word) {
         set.receiver.channels = whole_number_in(word, stream::channels.low, stream::channels.high);
     }},
    {"--sender", "ADDRESS_OR_NAME", "accept only this stethoscope (the first that sends)",
     [](flags& set, text word) { set.receiver.sender = word; }},
    {"--reorder", "MS", "how long a missing packet is waited for (500)",
     [](flags& set, text word) {
         set.receiver.reorder_s = whole_number_in(word, 0, 1000 * stream::reorder_s.high) / 1000.0;
     }},
    {"--duration", "SECONDS", "stop after this much audio (at Ctrl-C)",
     [](flags& set, text word) { set.duration_s = kernels::in_range("it", number_in(word), 0.01, 1e9); }},
    {"--min-bpm", "N", limits::min_bpm.help,
     [](flags& set, text word) { set.engine.limits.min_bpm = within(limits::min_bpm, word); }},
    {"--max-bpm", "N", limits::max_bpm.help,
     [](flags& set, text word) { set.engine.limits.max_bpm = within(limits::max_bpm, word); }},
    {"--min-confidence", "N", limits::min_confidence.help,
     [](flags& set, text word) { set.engine.limits.min_confidence = within(limits::min_confidence, word); }},
    {"--describe", "", "also listen for murmurs, wheezes and crackles",
     [](flags& set, text) { set.engine.describe = true; }},
    {"--json", "", "changes nothing: the output is always JSON", [](flags&, text) {}},
    {"--version", "", "print the version", [](flags& set, text) { set.wants_version = true; }},
    {"--help", "", "print this", [](flags& set, text) { set.wants_help = true; }},
};
// clang-format on

const flag& flag_named(text name)
{
    for (const flag& each : all_flags)
        if (each.name == name || (name == "-h" && each.name == "--help"))
            return each;
    throw std::invalid_argument("there is no flag " + name);
}

} // namespace

flags::flags(const std::vector<std::string>& words)
{
    receiver.sample_rate = 0;
    for (auto word = words.begin(); word != words.end(); ++word) {
        const size_t equals = word->find('=');
        const flag& found = flag_named(word->substr(0, equals));
        const bool is_joined = equals != word->npos;
        if (found.value.empty() && is_joined)
            throw std::invalid_argument(found.name + " takes no value");
        if (!found.value.empty() && !is_joined && ++word == words.end())
            throw std::invalid_argument(found.name + " needs a value");
        try {
            found.apply(*this, is_joined ? word->substr(equals + 1) : *word);
        } catch (const std::invalid_argument& cause) {
            throw std::invalid_argument(found.name + ": " + cause.what());
        }
    }
}

std::string flags::help()
{
    std::string lines =
        "usage: cardiosep-node [FLAGS]\n\nFollows a wireless stethoscope, and prints its readings "
        "each second as a line of JSON.\nThe defaults are in brackets.\n\n";
    for (const flag& each : all_flags) {
        std::string start = "  " + each.name + " " + each.value;
        start.resize(28, ' ');
        lines += start + each.help + "\n";
    }
    return lines;
}

} // namespace gr::cardiosep::node
