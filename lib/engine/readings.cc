#include "kernels/breathing/breathing_kernel.h"
#include "kernels/heart/rhythm_stream.h"
#include "kernels/lung_sounds/lung_stream.h"
#include "kernels/murmur/murmur_stream.h"
#include "kernels/summary/beat_summary.h"
#include "kernels/summary/lung_summary.h"
#include "kernels/summary/mean_reading.h"
#include "kernels/summary/murmur_summary.h"
#include "kernels/summary/rhythm_summary.h"

#include <algorithm>
#include <atomic>

namespace gr::cardiosep {

namespace {

using namespace reasons;

template <typename Summariser>
std::unique_ptr<summariser> summariser_of()
{
    return std::make_unique<Summariser>();
}

reading heart_rate()
{
    reading row;
    row.kind = "heart_rate";
    row.label = "Heart rate";
    row.port = "rate";
    row.keys = {"bpm"};
    row.reasons = {too_short,
                   no_heartbeat,
                   too_noisy,
                   half_or_whole,
                   beats_missed,
                   only_zeros,
                   clipped,
                   not_a_sound,
                   out_of_range,
                   signal_lost,
                   stretches_differ,
                   wrong_sample_rate,
                   unknown_sample_rate};
    row.figure = "heart_rate_bpm";
    row.files["rates.csv"] = {{"time_s"}, {"bpm", 1, row.figure}, {"confidence", 2}};
    row.unit = "beats a minute";
    row.heading = "Heart/min";
    row.phrase = "heart {} bpm";
    row.part = "heart";
    row.axis_step = 10;
    row.window_s = heart_rate_options::declared::window_s;
    row.make_summariser = summariser_of<kernels::mean_heart_rate>;
    return row;
}

reading breathing_rate()
{
    reading row;
    row.kind = "breathing_rate";
    row.label = "Breathing rate";
    row.port = "breathing";
    row.keys = {"bpm"};
    row.reasons = {too_short,
                   no_breathing,
                   breathing_stopped,
                   only_the_pulse,
                   only_zeros,
                   not_a_sound,
                   out_of_range,
                   signal_lost,
                   stretches_differ,
                   wrong_sample_rate,
                   unknown_sample_rate};
    row.figure = "breathing_rate_bpm";
    row.files["rates.csv"] = {{"time_s"}, {"bpm", 1, row.figure}};
    row.unit = "breaths a minute";
    row.heading = "Breaths/min";
    row.phrase = "breathing {}/min";
    row.part = "lung";
    row.digits = 1;
    row.axis_step = 2;
    row.window_s = 60;
    row.make_kernel = kernels::breathing_kernel::make;
    return row;
}

reading beat()
{
    reading row;
    row.kind = "beat";
    row.label = "Heart sounds";
    row.port = "beats";
    row.keys = {"sound", "start_s", "end_s", "correlation", "gap_s"};
    row.reasons = {too_few_beats, too_uneven, too_coarse};
    row.files["beats.csv"] = {{"time_s", 3}, {"sound"}};
    row.files["sounds.csv"] = {
        {"time_s", 3}, {"sound"}, {"start_s", 3}, {"end_s", 3}, {"confidence", 2}};
    row.make_summariser = summariser_of<kernels::beat_summary>;
    return row;
}

reading rhythm()
{
    reading row;
    row.kind = row.port = row.figure = "rhythm";
    row.label = row.heading = "Rhythm";
    row.keys = {"rhythm", "uneven_share"};
    row.reasons = heart_rate().reasons;
    row.reasons.insert(row.reasons.end(), {too_few_beats, too_coarse, no_beats});
    row.details = {{"uneven_share", 2}};
    row.files["rhythm.csv"] = {{"time_s"}, {"rhythm"}, row.details[0]};
    row.phrase = "rhythm {}";
    row.notice = "In tests, 1 to 2 uneven pulses in 10 were missed, and more in noise. Up to 1 "
                 "steady one in 100 "
                 "was called uneven. A pulse that changes with the breath is common.";
    row.axis_step = 0;
    row.window_s = kernels::rhythm_stream::window_s;
    row.summed_kind = "beat";
    row.make_summariser = summariser_of<kernels::rhythm_summary>;
    return row;
}

reading murmur()
{
    reading row;
    row.kind = row.port = row.figure = "murmur";
    row.label = row.heading = "Murmur";
    row.keys = {"murmur", "likelihood", "timing", "cycles"};
    row.keys.insert(
        row.keys.end(), std::begin(kernels::murmur_measures), std::end(kernels::murmur_measures));
    row.reasons = {too_short,
                   too_few_beats,
                   no_heartbeat,
                   too_noisy,
                   undecided,
                   like_breathing,
                   rate_too_low,
                   only_zeros,
                   not_a_sound,
                   signal_lost,
                   stretches_differ,
                   wrong_sample_rate,
                   unknown_sample_rate};
    row.details = {{"likelihood", 2, "murmur_likelihood"},
                   {"timing", 0, "murmur_timing"},
                   {"loudness_db", 1, "murmur_loudness_db"},
                   {"pitch_hz", 0, "murmur_pitch_hz"}};
    std::vector<column>& columns = row.files["murmur.csv"] = {{"time_s"}, {"murmur"}};
    columns.insert(columns.end(), row.details.begin(), row.details.end());
    row.phrase = "murmur {}";
    row.notice = "In tests it missed 1 or 2 murmurs in 10, and up to 4 in 10 in noise or on a new "
                 "stethoscope. It heard one in up to 1 in 10 recordings that had none. Many "
                 "murmurs are harmless. This describes a sound, and is no diagnosis.";
    row.is_on_request = true;
    row.axis_step = 0;
    row.window_s = kernels::cycle_window::length_s;
    row.make_summariser = summariser_of<kernels::murmur_summary>;
    return row;
}

reading lung_sound()
{
    reading row;
    row.kind = "lung_sound";
    row.label = "Lung sounds";
    row.port = "lung_sounds";
    row.keys = {"sound", "start_s", "end_s", "pitch_hz"};
    row.files["lung_sounds.csv"] = {
        {"start_s", 3}, {"end_s", 3}, {"sound"}, {"confidence", 2}, {"pitch_hz"}};
    row.is_on_request = true;
    row.comes_with = "added_sounds";
    return row;
}

reading added_sounds()
{
    reading row;
    row.kind = row.port = row.figure = "added_sounds";
    row.label = "Wheezes and crackles";
    row.heading = "Wheeze/crackles";
    row.keys = {"added_sounds",
                "wheeze_share",
                "crackles_share",
                "judged_s",
                "breathing_s",
                "wheeze_s",
                "crackles_s"};
    row.reasons = {too_short,
                   no_breath_sound,
                   rate_too_low,
                   only_zeros,
                   not_a_sound,
                   signal_lost,
                   stretches_differ,
                   wrong_sample_rate,
                   unknown_sample_rate};
    row.details = {{"wheeze_share", 3}, {"crackles_share", 3}};
    row.files["added_sounds.csv"] = {{"time_s"}, {"added_sounds"}, row.details[0], row.details[1]};
    row.phrase = "wheeze/crackles: {}";
    row.part = "lung";
    row.notice =
        "In tests on children it missed 1 or 2 in 10 breaths with a wheeze, and 1 in 4 with "
        "crackles. On adults it missed over half. It named a wheeze or crackles in 2 to 4 of 10 "
        "recordings that had neither. This describes a sound, and is no diagnosis.";
    row.is_on_request = true;
    row.axis_step = 0;
    row.window_s = kernels::lung_stream::window_s;
    row.make_summariser = summariser_of<kernels::lung_summary>;
    return row;
}

std::deque<reading>& table()
{
    static std::deque<reading> rows{
        heart_rate(), breathing_rate(), beat(), rhythm(), murmur(), lung_sound(), added_sounds()};
    return rows;
}

std::atomic<bool> is_in_use = false;

bool is_in_every_message(const std::string& key)
{
    return key == "kind" || key == "time_s" || key == "confidence" || key == "final" ||
           key == "reason";
}

//! What is wrong with a new row, or null.
const char* fault_of(const reading& row)
{
    if (is_in_use)
        return "the table has been read: add it before anything else is made";
    if (row.kind.empty() || row.port.empty() || find_reading(row.kind))
        return "it needs a port, and a kind of its own";
    if (row.keys.empty() || row.keys.size() > finding::most_keys ||
        std::any_of(row.keys.begin(), row.keys.end(), is_in_every_message))
        return "it needs from 1 to 12 keys, besides those that every message has";
    if (!row.make_kernel)
        return "it needs make_kernel";
    if (row.comes_each_second() && (row.label.empty() || row.heading.empty() || row.phrase.empty()))
        return "its figure needs a label, a heading and a phrase";
    for (const reading& other : table()) {
        if (row.comes_each_second() && (row.figure == other.figure || row.figure == "duration_s"))
            return "its figure's name is taken";
        for (const auto& [file, columns] : row.files)
            if (other.files.count(file) > 0)
                return "it needs files of its own";
    }
    if (!row.summed_kind.empty() && !(find_reading(row.summed_kind) && row.make_summariser))
        return "its summed_kind needs an earlier row, and a summariser";
    std::vector<column> all = row.details;
    for (const auto& [file, columns] : row.files)
        all.insert(all.end(), columns.begin(), columns.end());
    for (const column& each : all)
        if (!is_in_every_message(each.key) &&
            std::count(row.keys.begin(), row.keys.end(), each.key) == 0)
            return "a column has a key that its messages lack";
    return nullptr;
}

} // namespace

const std::deque<reading>& readings()
{
    is_in_use = true;
    return table();
}

const reading* find_reading(std::string_view kind)
{
    for (const reading& row : table())
        if (row.kind == kind)
            return &row;
    return nullptr;
}

void add_reading(reading row)
{
    if (const char* const fault = fault_of(row))
        throw std::invalid_argument("cannot add the reading '" + row.kind + "': " + fault);
    table().push_back(std::move(row));
}

} // namespace gr::cardiosep
