#pragma once

#include "audio_queue.h"
#include "encoding.h"
#include "packet.h"

#include <bitset>
#include <vector>

namespace gr::cardiosep::net {

/*!
 * Puts one sender's RTP samples where their timestamps say. Audio in order passes at once; a
 * hole is waited for until `window` samples have come after it, and then becomes a gap.
 * All lengths are in samples.
 */
class reorder_buffer
{
public:
    /*!
     * \param reach    the longest hole that a single packet may open
     * \param history  how far back late packets are told from duplicates
     */
    reorder_buffer(const encoding& format,
                   int64_t window,
                   int64_t reach,
                   int64_t history,
                   audio_queue& output,
                   packet_counters& counters);

    //! Flushes, and starts a new timeline near this timestamp.
    void restart(uint32_t timestamp);

    //! Keeps the packet's audio if it has a place. Counts lost packets, but not the verdict.
    verdict place(const packet& rtp);

    //! A packet of the stream that holds no audio. Its sequence number is not missed.
    void pass_over(const packet& rtp);
    //! The gaps so far that followed comfort noise: the sender's own pauses, and no loss.
    uint64_t paused_samples() const { return d_paused; }

    //! The length of the hole between the newest audio and this timestamp; negative if behind.
    int64_t distance_to(uint32_t timestamp) const;

    //! Brings a far timestamp within reach, putting out a gap of about `longest_gap` at most.
    void leap_towards(uint32_t timestamp, int64_t longest_gap);

    //! Grows as the timestamps of the newest audio do, but does not wrap.
    int64_t newest_position() const { return d_end; }

    //! Stops waiting for the holes.
    void flush() { release(0); }

    //! Whether the packet's sequence number accounts for the hole before it.
    bool sequence_explains_hole(const packet& rtp) const;

private:
    struct cell {
        float sample;
        uint16_t sequence;
    };

    cell& at(int64_t position)
    {
        return d_ring[static_cast<size_t>(position) & (d_ring.size() - 1)];
    }
    std::vector<bool>::reference is_filled(int64_t position)
    {
        return d_filled[static_cast<size_t>(position) & (d_filled.size() - 1)];
    }
    void take_as_newest(const packet& rtp, int64_t end);
    void pass_on(const packet& rtp);
    void open_up_to(int64_t end);
    int64_t fill(const packet& rtp, int64_t start);
    void release(int64_t window);
    void push_gap(int64_t length);
    void count_lost_before(uint16_t sequence);

    const encoding d_format;
    const int64_t d_window, d_reach, d_history;
    audio_queue& d_output;
    packet_counters& d_counters;
    std::vector<cell> d_ring;   //!< the samples that wait
    std::vector<bool> d_filled; //!< whether each has come, over all the history

    // Positions are timestamps without the wrap.
    int64_t d_first = 0; //!< where this timeline starts
    int64_t d_next = 0;  //!< the next sample to put out
    int64_t d_end = 0;   //!< just past the newest sample
    uint32_t d_end_timestamp = 0;
    uint16_t d_newest_sequence = 0;
    uint16_t d_released_sequence = 0;
    int64_t d_packet_samples = 1;
    int64_t d_uncounted_hole = 0;
    std::bitset<1 << 16> d_passed_over, d_comforts; //!< by sequence number
    uint64_t d_paused = 0;
    bool d_flowing = false; //!< until then, an earlier packet may still become the first
};

} // namespace gr::cardiosep::net
