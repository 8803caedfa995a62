// The whole engine, through its public headers. The Python tests run this under sanitizers too.

#include "expect.h"
#include "kernels/simulation/patient.h"

#include <cardiosep/engine.h>

#include <algorithm>
#include <functional>
#include <random>
#include <sstream>

using namespace gr::cardiosep;

namespace {

using audio = std::vector<float>;

audio chest_sound(double seconds, double sample_rate)
{
    patient_options options;
    options.sample_rate = sample_rate;
    options.heart_bpm = 84;
    options.murmur = 0.5;
    options.wheeze = 0.5;
    options.crackles = 0.5;
    kernels::patient chest(options);
    audio samples(seconds * sample_rate);
    std::generate(samples.begin(), samples.end(), [&] { return chest.next().mixture; });
    return samples;
}

//! All that an engine makes of a stream.
struct results {
    results(
        engine& running, const audio& samples, const std::function<size_t()>& piece = [] {
            return SIZE_MAX;
        })
    {
        for (size_t at = 0; at < samples.size();) {
            const size_t count = std::min(piece(), samples.size() - at);
            keep(running.process(&samples[at], count));
            at += count;
        }
        keep(running.process(nullptr, 0, true));
        whole = running.summarise();
    }

    void keep(const engine::output& ready)
    {
        heart.insert(heart.end(), ready.heart.begin(), ready.heart.end());
        lung.insert(lung.end(), ready.lung.begin(), ready.lung.end());
        noise.insert(noise.end(), ready.noise.begin(), ready.noise.end());
        for (const finding& found : ready.findings) {
            std::ostringstream text;
            found.each_entry(
                [&](const char* key, auto value) { text << key << std::hexfloat << value; });
            messages[found.row().kind] += text.str();
            const auto& listed = found.row().reasons;
            if (found.reason && std::count(listed.begin(), listed.end(), found.reason) == 0)
                has_unlisted_reason = true;
        }
    }

    bool warns_of(const char* word) const
    {
        return whole.warnings.size() == 1 && whole.warnings[0].find(word) != std::string::npos;
    }

    audio heart, lung, noise;
    std::map<std::string, std::string> messages; // by kind
    bool has_unlisted_reason = false;
    summary whole;
};

template <typename Error, typename Call>
bool throws(Call call)
{
    try {
        call();
    } catch (const Error&) {
        return true;
    }
    return false;
}

void test_a_stream(double sample_rate, const engine_options& options)
{
    audio samples = chest_sound(16, sample_rate);
    samples[0.3 * samples.size()] = NAN;
    const auto analysed = [&](auto... piece) {
        const auto running = engine::make(sample_rate, options);
        running->note_lost(9 * sample_rate, sample_rate / 10);
        return results(*running, samples, piece...);
    };
    std::minstd_rand random(1);
    const results at_once = analysed(),
                  cut = analysed([&] { return random() % (random() % 2 ? 9 : 3000); });

    expect(std::abs(at_once.whole.number("heart_rate_bpm").value_or(0) - 84) < 2,
           "the rate is found");
    expect(at_once.whole.duration_s == 16 && at_once.warns_of("not a number"),
           "the summary knows the input");
    expect(!at_once.has_unlisted_reason, "each reason is in its reading's row");
    expect(at_once.heart == cut.heart && at_once.lung == cut.lung && at_once.noise == cut.noise,
           "the sounds do not depend on the cutting");
    expect(at_once.messages == cut.messages && at_once.whole.entries == cut.whole.entries,
           "nor do the findings and the summary");

    bool sums = at_once.heart.size() == samples.size() &&
                at_once.noise.size() == (options.noise ? samples.size() : 0);
    for (size_t n = 0; sums && n < samples.size(); n++) {
        const float sum =
            at_once.heart[n] + at_once.lung[n] + (options.noise ? at_once.noise[n] : 0);
        sums = std::abs(sum - (std::isnan(samples[n]) ? 0 : samples[n])) < 1e-6f;
    }
    expect(sums, "the parts sum to the input");
}

void test_steady_memory(double sample_rate, const engine_options& options)
{
    const audio samples = chest_sound(100, sample_rate);
    const auto running = engine::make(sample_rate, options);
    const size_t piece = sample_rate / 10;
    long settled = 0;
    for (size_t step = 0; step < 1000; step++) {
        if (step == 750) // the longest window is a minute
            settled = allocations();
        running->process(&samples[step * piece], piece);
    }
    expect(allocations() == settled, "a steady stream allocates nothing");
}

void test_the_end()
{
    for (const double sample_rate : {8000, 1000, 44100}) {
        for (const size_t length : {0, 1, 300, 9000}) {
            const audio samples(length, 0.1f);
            const auto running = engine::make(sample_rate);
            expect(results(*running, samples).lung.size() == length,
                   "the end gives all that is left");
            for (const bool last : {false, true})
                expect(throws<std::logic_error>(
                           [&] { running->process(samples.data(), length, last); }),
                       "samples after the end are refused");
        }
    }
}

void test_bad_audio()
{
    const results zeros(*engine::make(8000), audio(40000, 0));
    expect(zeros.warns_of("only zeros"), "zeros get a warning");
    for (const char* key : {"heart_rate_reason", "breathing_rate_reason"})
        expect(zeros.whole.text(key) == reasons::only_zeros, "and are the reason for no rate");
    expect(!zeros.has_unlisted_reason, "which the rows list");

    const audio clean = chest_sound(4, 8000);
    for (const float gain : {1e-4f, 1.0f, 3e4f}) {
        for (const float limit : {0.1f, 10.0f}) {
            audio samples = clean;
            for (float& sample : samples)
                sample = gain * std::clamp(sample, -limit, limit);
            const results found(*engine::make(8000), samples);
            expect(limit < 1 ? found.warns_of("clipped") : found.whole.warnings.empty(),
                   "clipping is found at any scale");
            const results singly(*engine::make(8000), samples, [] { return 1; });
            expect(singly.whole.warnings == found.whole.warnings, "however the stream is cut");
        }
    }
    audio coarse = clean;
    for (float& sample : coarse)
        sample = std::round(8 * sample);
    expect(!results(*engine::make(8000), coarse).warns_of("clipped"),
           "a few levels are no clipping");
}

void test_wrong_options()
{
    const auto refused = [](void (*choose)(engine_options&)) {
        return throws<std::invalid_argument>([=] {
            engine_options options;
            choose(options);
            engine::make(8000, options);
        });
    };
    expect(refused([](engine_options& o) { o.method = "best"; }), "an unknown method is refused");
    expect(refused([](engine_options& o) { o.limits.min_bpm = NAN; }), "so is NaN");
    expect(refused([](engine_options& o) { o.limits = {100, 105, {}}; }), "and too narrow a range");
    expect(refused([](engine_options& o) { o.weights = "/no/such/file"; }), "and a missing file");
    expect(throws<std::invalid_argument>([] { engine::make(0); }), "and a wrong sample rate");

    const auto running = engine::make(8000);
    running->set_limits({100, {}, {}});
    expect(results(*running, chest_sound(6, 8000)).whole.text("heart_rate_reason") ==
               reasons::out_of_range,
           "a limit takes a rate away");
}

void test_lost_audio()
{
    const audio samples = chest_sound(12, 8000);
    const auto with_losses = [&](std::vector<std::pair<uint64_t, uint64_t>> losses) {
        const auto running = engine::make(8000);
        for (const auto& [first, count] : losses)
            running->note_lost(first, count);
        return results(*running, samples);
    };
    const results in_order = with_losses({{100, 30000}, {40000, 56000}});
    expect(in_order.whole.text("heart_rate_reason") == reasons::signal_lost,
           "lost audio is no rate");
    expect(in_order.messages == with_losses({{40000, 56000}, {100, 30000}}).messages,
           "in any order");
    expect(with_losses({{100, UINT64_MAX}}).whole.text("heart_rate_reason") == reasons::signal_lost,
           "and of any length");

    const auto running = engine::make(8000);
    running->process(samples.data(), 800);
    expect(throws<std::logic_error>([&] { running->note_lost(100, 700); }),
           "a late call is refused");
}

//! It must come first, since a table that is in use takes no more rows.
void test_wrong_rows()
{
    const auto refused = [](void (*spoil)(reading&)) {
        reading row = *find_reading("breathing_rate");
        row.kind = row.figure = "extra";
        row.files = {{"extra.csv", {{"time_s"}, {"bpm"}}}};
        row.make_kernel = [](const engine_options&) { return std::unique_ptr<reading_kernel>(); };
        spoil(row);
        return throws<std::invalid_argument>([&] { add_reading(row); });
    };
    expect(refused([](reading& row) { row.kind = "beat"; }), "a kind is there once");
    expect(refused([](reading& row) { row.figure = "heart_rate_bpm"; }), "and so is a figure");
    expect(refused([](reading& row) { row.files["rates.csv"] = {{"bpm"}}; }), "and a file");
    expect(refused([](reading& row) { row.keys = {"bpm", "time_s"}; }), "and a key");
    expect(refused([](reading& row) { row.keys = {"other"}; }), "a column needs its key");
    expect(refused([](reading& row) { row.make_kernel = nullptr; }), "a row needs a kernel");
    expect(!refused([](reading&) {}), "a good row is taken, though its kernel stays away");
    engine::make(8000);
    expect(refused([](reading& row) {
               row.kind = row.figure = "late";
               row.files = {};
           }),
           "but not once an engine has been made");

    finding found("extra", 1, 1);
    for (const finding::value none :
         {finding::value(NAN), finding::value(static_cast<char*>(nullptr))}) {
        found.set("bpm", none);
        expect(!found.number("bpm") && found.text("bpm").empty(), "NaN and null are no value");
    }
}

} // namespace

int main()
{
    test_wrong_rows();
    engine_options with_noise, rolloff, described;
    described.describe = true;
    with_noise.noise = true;
    rolloff.method = "rolloff";
    test_a_stream(8000, {});
    test_a_stream(44100, with_noise);
    test_a_stream(4000, rolloff);
    test_a_stream(8000, described);
    test_steady_memory(8000, {});
    test_steady_memory(8000, described);
    test_steady_memory(11025, with_noise);
    test_the_end();
    test_bad_audio();
    test_lost_audio();
    test_wrong_options();
    return verdict("engine");
}
