// Three readings that the product lacks: a number and a word each second, and an event.
// Loading this library adds their rows to the table.

#include <cardiosep/readings.h>

using namespace gr::cardiosep;

namespace {

//! Tells `report` the level of each second of the heart sound, in dB.
template <void (*report)(double time_s, double level_db, std::vector<finding>&)>
class level_meter : public reading_kernel
{
public:
    static std::unique_ptr<reading_kernel> make(const engine_options&)
    {
        return std::make_unique<level_meter>();
    }

    void process(const separated_audio& audio, std::vector<finding>& findings) override
    {
        for (size_t n = 0; n < audio.count; n++) {
            d_energy += audio.heart[n] * audio.heart[n];
            if (++d_samples % 8000 == 0) {
                report(d_samples / 8000, 10 * std::log10(d_energy / 8000), findings);
                d_energy = 0;
            }
        }
    }

private:
    double d_energy = 0;
    uint64_t d_samples = 0;
};

void report_level(double time_s, double level_db, std::vector<finding>& findings)
{
    finding& found = findings.emplace_back("level", time_s, 1);
    if (std::isfinite(level_db))
        found.set("db", level_db);
    else
        found.reason = "no level";
}

void report_volume(double time_s, double level_db, std::vector<finding>& findings)
{
    findings.emplace_back("volume", time_s, 1).set("word", level_db > -40 ? "loud" : "faint");
}

void report_tick(double time_s, double, std::vector<finding>& findings)
{
    findings.emplace_back("tick", time_s - 0.25, 1).set("sound", "tock");
}

[[gnu::constructor]] void add_rows()
{
    reading level;
    level.kind = "level";
    level.label = "Heart level";
    level.port = "level";
    level.keys = {"db"};
    level.reasons = {"no level"};
    level.figure = "level_db";
    level.files["levels.csv"] = {{"time_s"}, {"db", 1, level.figure}};
    level.unit = "decibels";
    level.heading = "Level/dB";
    level.phrase = "level {} dB";
    level.part = "heart";
    level.make_kernel = level_meter<report_level>::make;
    add_reading(level);

    reading volume;
    volume.kind = volume.port = volume.figure = "volume";
    volume.label = volume.heading = "Volume";
    volume.keys = {"word"};
    volume.phrase = "volume {}";
    volume.make_kernel = level_meter<report_volume>::make;
    add_reading(volume);

    reading tick;
    tick.kind = tick.port = "tick";
    tick.keys = {"sound"};
    tick.files["ticks.csv"] = {{"time_s", 2}, {"sound"}};
    tick.make_kernel = level_meter<report_tick>::make;
    add_reading(tick);
}

} // namespace
