#pragma once

#include "clock_meter.h"
#include "encoding.h"
#include "g711_sniffer.h"
#include "packet.h"

namespace gr::cardiosep::net {

//! Finds the encoding and the sample rate of one source, from its first packets.
class stream_probe
{
public:
    //! Each is what the user gave: none, and 0, where it is to be found.
    stream_probe(std::optional<encoding> format, double sample_rate)
        : d_format(format), d_sample_rate(sample_rate), d_format_is_given(format)
    {
    }

    void observe(packet audio, double arrival_s);
    //! Takes in what was found of the same sender's run before it restarted.
    void follow_on_from(const stream_probe& earlier);
    //! The run has ended, and may be all that there is to go by.
    void settle();

    //! Two of its packets agree, so it is a stream and no stray. format() is known then.
    bool is_stream() const { return d_is_stream; }
    encoding format() const { return d_sniffer ? d_sniffer->best() : *d_format; }
    //! Why its packets make no stream, as a sentence; null if that is not plain.
    const char* fault() const;
    //! Both its encoding and its rate are sure.
    bool is_sure() const { return sample_rate() > 0 && (!d_sniffer || d_sniffer->has_decided()); }
    //! 0 until it is sure.
    double sample_rate() const { return d_is_stream ? d_sample_rate : 0; }
    //! Something to write in a file's header, for when it never becomes sure.
    double rough_sample_rate() const;
    //! It has had time enough to become sure.
    bool is_overdue() const;
    //! Of its latest run.
    double samples() const { return d_position; }
    double last_arrival_s() const { return d_last_s; }

private:
    bool vouch(const packet& audio);
    void note_misfit(const packet& before, const packet& audio);
    bool advance(packet audio, double arrival_s);
    void find_rate(const packet& audio);

    std::optional<encoding> d_format;
    double d_sample_rate;
    bool d_format_is_given, d_is_stream = false, d_is_like_device = false;
    std::optional<g711_sniffer> d_sniffer;
    int d_misfits = 0, d_steps_by_bytes = 0;
    uint8_t d_type = 0;
    std::optional<packet> d_previous; //!< its payload is gone
    uint32_t d_newest_timestamp = 0;
    clock_meter d_clock;
    std::optional<double> d_measured;
    double d_position = 0, d_first_s = 0, d_line_s = 0, d_last_s = 0, d_heard_s = 0;
    double d_advanced_s = 0, d_earlier_samples = 0;
};

} // namespace gr::cardiosep::net
