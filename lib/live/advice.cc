#include "advice.h"

namespace gr::cardiosep::live_stream {

using results::formatted;

std::string while_waiting(const results::record& stats, const std::string& if_nothing)
{
    constexpr int first_packets = 5; // a good stream's are of no use either, until two agree
    if (stats.has("fault"))
        return stats["fault"].text() +
               " To name a format, give --format and --channels, or give `listen` --sdp.";
    if (stats.has("unwanted_name"))
        return "Only other stethoscopes send, such as " + stats["unwanted_name"].text() +
               ". Check --sender.";
    if (stats["invalid"].number() + stats["foreign"].number() > first_packets)
        return "Packets arrive, but none can be used. Check --format, and --sender if given.";
    return if_nothing;
}

std::string of_break(const std::string& cause, double start_s, double stretch_before_s)
{
    if (cause == "comeback")
        return "From " + formatted(stretch_before_s, 0) + " to " + formatted(start_s, 0) +
               " s, while the stethoscope was silent, another stream took its place: that was "
               "perhaps another patient. The first is followed again.";
    if (cause == "new bed")
        return "The stethoscope has restarted, and may now be on another patient.";
    return std::string("The stethoscope ") +
           (cause == "restart" ? "restarted" : "was away for a while") + " at " +
           formatted(start_s, 0) + " s, and may now be on another patient.";
}

} // namespace gr::cardiosep::live_stream
