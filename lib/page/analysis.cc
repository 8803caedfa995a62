#include "analysis.h"

#include "results/json.h"

namespace gr::cardiosep::page {

using namespace results;

namespace {

constexpr double long_gap_s = 4; // time enough to move to another patient, unheard

engine_options options_with(bool describe)
{
    engine_options options;
    options.describe = describe;
    return options;
}

} // namespace

void audible_parts::process(const separated_audio& audio, std::vector<finding>&)
{
    constexpr double no_denormals = 1e-30; // WebAssembly cannot flush them
    for (size_t n = 0; n < audio.count; n++) {
        sounds[0].push_back(filters[0](audio.heart[n] + no_denormals));
        sounds[1].push_back(filters[1](audio.lung[n] + no_denormals));
    }
}

analysis::analysis(double sample_rate, bool describe)
    : d_sample_rate(sample_rate), d_options(options_with(describe)),
      d_engine(sample_rate, d_options, {false, &kernels::plain_backend, &d_audible})
{
    d_monitor.sample_rate = sample_rate;
    d_monitor.describes = describe;
}

void analysis::note_gap(size_t first, size_t count)
{
    d_lost += count;
    d_resumed = first + count;
    if (count <= long_gap_s * d_sample_rate)
        return d_engine.note_lost(first, count);
    const double start_s = first / d_sample_rate, end_s = d_resumed / d_sample_rate;
    d_engine.note_break(first, count);
    d_digest.note_break(start_s, end_s);
    d_monitor.note_break(start_s, end_s, "outage");
}

std::string analysis::process(const float* samples, size_t count, bool last)
{
    for (std::vector<float>& sound : d_audible.sounds)
        sound.clear();
    d_output = &d_engine.process(samples, count, last);
    d_length += count;

    const record counts = stats();
    const live_stream::moment now{counts, d_length / d_sample_rate};
    list findings;
    digest::rows rows;
    for (const finding& found : d_output->findings) {
        record message;
        found.each_entry(gathering{message});
        findings.push_back(std::move(message));
        d_digest.take(found, rows);
        if (found.row().comes_each_second() && !found.is_final)
            d_monitor.add(found, now);
    }
    if (last)
        for (digest::row& row : d_digest.take_rest())
            rows.push_back(std::move(row));

    record answer;
    answer.set("findings", std::move(findings));
    answer.set("lines", lines_of(rows));
    answer.set("status", d_monitor.status(now));
    return to_json(answer);
}

std::string analysis::summarise(std::vector<std::string> warnings)
{
    kernels::merge_warnings(warnings, d_engine.input_warnings());
    const record of_stream = d_monitor.summary(stats());
    for (const value& each : std::get<list>(of_stream["warnings"].held))
        warnings.push_back(each.text());
    return to_json(d_digest.summarise(d_options.method.value(),
                                      d_options.beats.value(),
                                      d_length / d_sample_rate,
                                      warnings),
                   true) +
           "\n";
}

record analysis::stats() const
{
    record counts;
    counts.set("sender", "microphone");
    counts.set("time_s", d_length / d_sample_rate);
    counts.set("lost_s", d_lost / d_sample_rate);
    counts.set("resumed_s", d_resumed / d_sample_rate);
    return counts;
}

record analysis::lines_of(const digest::rows& rows)
{
    record by_file;
    for (const csv_file& file : csv_files())
        if (file.is_wanted(d_digest.kinds_seen) && d_begun.insert(&file).second)
            by_file.set(file.name, file.header());
    for (const auto& [file, cells] : rows)
        by_file.set(file->name, by_file[file->name].text() + file->line(cells));
    return by_file;
}

} // namespace gr::cardiosep::page
