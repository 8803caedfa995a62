#pragma once

#include "kernels/common/fifo.h"
#include "lung_features.h"

#include <cardiosep/finding.h>

#include <cmath>

namespace gr::cardiosep::kernels {

//! Joins the steps that have one kind of sound into events. Such sounds come again with each
//! breath, so a faint one counts only soon after a clear one.
class event_marker
{
public:
    //! One step. Its `logit` is the network's.
    struct step {
        double start_s, end_s;
        float logit;
        const frame_tone* tones; //!< null if the sound has no pitch
        size_t frames;
    };

    //! The logits are those from which a step has the sound faintly, and clearly.
    event_marker(const char* sound, float faint, float clear)
        : d_sound(sound), d_faint(faint), d_clear(clear)
    {
    }

    //! Both append the event that ends, if one does.
    void push(const step& next, std::vector<finding>& findings);
    void end_stretch(std::vector<finding>& findings);

    bool is_under_way() const { return d_steps > 0; }
    //! The length of all the events so far, with the one that goes on.
    double marked_s() const { return d_closed_s + (is_an_event() ? d_end_s - d_start_s : 0); }

private:
    void close(std::vector<finding>& findings);
    bool is_an_event() const;
    double pitch_hz() const;

    const char* d_sound;
    float d_faint, d_clear;
    double d_clear_at_s = -INFINITY;
    double d_closed_s = 0, d_start_s = 0, d_end_s = 0, d_margins = 0;
    size_t d_steps = 0, d_gap = 0; // those with the sound, and those since the last of them
    fifo<frame_tone> d_tones;
};

} // namespace gr::cardiosep::kernels
