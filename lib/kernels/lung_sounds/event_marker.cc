#include "event_marker.h"

namespace gr::cardiosep::kernels {

namespace {

constexpr size_t least_steps = 2, longest_gap = 1;
constexpr double shortest_s = 0.1, remembered_s = 10;
constexpr double longest_s = 5; // a sound that never stops must still be told of
constexpr float same_pitch = 1.1f;

} // namespace

void event_marker::push(const step& next, std::vector<finding>& findings)
{
    if (!(next.logit > d_faint)) {
        if (++d_gap > longest_gap)
            close(findings);
        return;
    }
    if (next.end_s - d_start_s > longest_s)
        close(findings);
    if (d_steps++ == 0)
        d_start_s = next.start_s;
    d_end_s = next.end_s;
    d_gap = 0;
    d_margins += next.logit - d_faint;
    if (next.logit > d_clear)
        d_clear_at_s = next.end_s;
    if (next.tones)
        d_tones.push(next.tones, next.frames);
}

bool event_marker::is_an_event() const
{
    return d_steps >= least_steps && d_end_s - d_start_s >= shortest_s &&
           d_start_s - d_clear_at_s < remembered_s;
}

void event_marker::end_stretch(std::vector<finding>& findings)
{
    close(findings);
    d_clear_at_s = -INFINITY;
}

void event_marker::close(std::vector<finding>& findings)
{
    if (is_an_event()) {
        finding& found =
            findings.emplace_back("lung_sound", d_end_s, 1 / (1 + std::exp(-d_margins / d_steps)));
        found.set("sound", d_sound);
        found.set("start_s", d_start_s);
        found.set("end_s", d_end_s);
        if (!d_tones.empty())
            found.set("pitch_hz", pitch_hz());
    }
    d_closed_s = marked_s();
    d_steps = d_gap = 0;
    d_margins = 0;
    d_tones.clear();
}

// The commonest pitch: a mean would fall between two airways, or between a tone and its overtone.
double event_marker::pitch_hz() const
{
    const frame_tone *const first = d_tones.data(), *const last = first + d_tones.size();
    float most = 0, pitch = NAN;
    for (const frame_tone* centre = first; centre < last; centre++) {
        float weight = 0, sum = 0;
        for (const frame_tone* tone = first; tone < last; tone++)
            if (tone->hertz < centre->hertz * same_pitch &&
                tone->hertz * same_pitch > centre->hertz) {
                weight += tone->weight;
                sum += tone->weight * tone->hertz;
            }
        if (weight > most) {
            most = weight;
            pitch = sum / weight;
        }
    }
    return pitch;
}

} // namespace gr::cardiosep::kernels
