// Prints the heart rate each second, and then the summary, of 32-bit floats on standard input:
//   ffmpeg -loglevel error -i chest.wav -ac 1 -ar 8000 -f f32le - | ./analyze_stream 8000
// Not a medical device.

#include <cardiosep/engine.h>

#include <cstdio>
#include <cstdlib>
#include <iostream>

using namespace gr::cardiosep;

void analyze(double sample_rate)
{
    const auto analysis = engine::make(sample_rate);
    std::vector<float> samples(4096);
    for (bool last = false; !last;) {
        const size_t count = std::fread(samples.data(), sizeof(float), samples.size(), stdin);
        last = count < samples.size();
        // Beside the findings are the separated sounds, `heart` and `lung`.
        for (const finding& found : analysis->process(samples.data(), count, last).findings) {
            if (found.kind() != "heart_rate" || found.is_final)
                continue;
            if (found.reason)
                std::cout << found.time_s << " s  no rate (" << found.reason << ")\n";
            else
                std::cout << found.time_s << " s  " << *found.number("bpm") << " beats a minute\n";
        }
    }

    const summary whole = analysis->summarise();
    for (const auto& [key, value] : whole.entries) {
        if (const auto number = whole.number(key))
            std::cout << key << ": " << *number << '\n';
        else if (!whole.text(key).empty())
            std::cout << key << ": " << whole.text(key) << '\n';
    }
    for (const std::string& warning : whole.warnings)
        std::cout << "warning: " << warning << '\n';
}

int main(int count, char** words)
{
    if (count != 2) {
        std::cerr << "usage: analyze_stream SAMPLE_RATE < FLOATS\n";
        return 2;
    }
    try {
        analyze(std::atof(words[1]));
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
