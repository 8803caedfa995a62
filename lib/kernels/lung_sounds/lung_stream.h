#pragma once

#include "event_marker.h"
#include "lung_front.h"
#include "lung_network.h"
#include "lung_tally.h"

namespace gr::cardiosep::kernels {

//! Marks wheezes and crackles, and says at each second, and at the end, how much there was of each.
class lung_stream : public lung_front
{
public:
    static constexpr size_t window_s = 10;

    //! `source_rate` is the audio's sample rate before it was brought to 8 kHz.
    explicit lung_stream(bool with_noise,
                         double source_rate = guide_sample_rate,
                         const lung_model& model = lung_model::built_in());

    //! The samples behind all the frames, once that is known.
    void set_length(uint64_t samples) { d_length = samples; }
    //! Uses up the frames, and leaves what else it can until it has many steps to do it for.
    void take_in(std::vector<finding>& findings);
    //! Both append the findings that are due.
    void read(std::vector<finding>& findings);
    void finish(std::vector<finding>& findings);

private:
    double time_of(uint64_t frame) const;
    void judge_steps(bool at_end, std::vector<finding>& findings);
    void
    judge(const step_facts& facts, const step_opinion& opinion, std::vector<finding>& findings);
    void end_stretch(std::vector<finding>& findings);
    void tell_seconds(double until_s, std::vector<finding>& findings);
    finding reading(double time_s, bool is_final);

    const lung_model* d_model;
    bool d_is_too_narrow;
    lung_network d_network;
    fifo<step_facts> d_waiting; // for their opinions
    fifo<step_opinion> d_opinions;
    event_marker d_wheezes, d_crackles;
    lung_tally d_total;
    fifo<lung_tally> d_totals;         // at the latest seconds of this stretch
    const char* d_hindrance = nullptr; // of the latest step
    bool d_is_in_break = false;
    uint64_t d_length = UINT64_MAX, d_seconds = 0;
};

} // namespace gr::cardiosep::kernels
