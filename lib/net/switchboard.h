#pragma once

#include "stream_follower.h"

#include <unordered_map>

namespace gr::cardiosep::net {

/*!
 * Sorts datagrams by their sender, an address and a source, into a stream_follower each. It has no
 * socket and no clock. What one address can make it keep is bounded, so junk crowds no other out.
 *
 * A stethoscope that restarts is a new sender. Only runs of a few seconds, as a board gives that
 * browns out, are put together: a run that lasts never joins another's recording.
 */
class switchboard
{
public:
    explicit switchboard(const receiver_settings& settings) : d_settings(settings) {}

    void receive(const datagram& arrived);

    //! The senders that are ready to be admitted, earliest first. Forgets those that have gone.
    std::vector<sender> newcomers(double now_s);
    void admit(sender who);
    //! For the end: every stream is a newcomer now, whatever is still unknown of it.
    void stop_waiting() { d_waits = false; }
    //! Frees all that is kept of it, and ignores it until then.
    void dismiss(sender who, double until_s);
    //! Null unless it has been admitted.
    stream_follower* admitted(sender who);

    std::string name_of(sender who) const { return d_names->name_of(who); }
    uint64_t ignored() const { return d_ignored; }
    //! What has come besides the patients: packets of no use, and a stream that is still a
    //! newcomer.
    receiver_status unadmitted() const;

private:
    struct line {
        std::unique_ptr<stream_follower> follower; //!< null while it is dismissed
        double first_s = 0, last_s = 0, ignored_until_s = 0;
        size_t charged = 0;
        uint64_t short_runs_before = 0;
        bool has_taken_over = false; //!< later runs of its stethoscope

        bool is_admitted() const { return follower && follower->receiver(); }
        bool has_stream() const { return follower && follower->has_stream(); }
    };
    void forget_the_gone(double now_s);
    std::vector<sender> ended_early(double now_s) const;
    line* run_before(sender who, const std::vector<sender>& ended);
    void charge(sender who, line& entry, size_t bytes);

    receiver_settings d_settings;
    std::unordered_map<sender, line> d_lines;
    std::unordered_map<uint32_t, size_t> d_bytes_by_address; //!< of those not admitted
    std::shared_ptr<name_book> d_names = std::make_shared<name_book>();
    std::string d_unwanted_name;
    bool d_waits = true;
    uint64_t d_strays = 0;
    size_t d_bytes = 0;
    uint64_t d_ignored = 0;
};

} // namespace gr::cardiosep::net
