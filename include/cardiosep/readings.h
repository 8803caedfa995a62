#pragma once

#include <cardiosep/engine_options.h>
#include <cardiosep/finding.h>
#include <cardiosep/reasons.h>
#include <cardiosep/summary.h>

#include <cstdint>
#include <deque>
#include <map>
#include <memory>

namespace gr::cardiosep {

//! \brief The next samples of the separated sounds, at 8 kHz.
struct separated_audio {
    const float *heart, *lung;
    size_t count;
    bool last; //!< the stream ends with these
};

//! \brief Finds one kind of reading in the separated sounds. How they are cut must not matter.
class reading_kernel
{
public:
    virtual ~reading_kernel() = default;

    //! These samples stand in for missing audio. The call comes before they do.
    virtual void note_lost(uint64_t /*first*/, uint64_t /*count*/) {}
    //! Likewise for a break: no finding after it may rest on the audio before it.
    virtual void note_break(uint64_t /*first*/, uint64_t /*count*/) {}
    //! Likewise for samples that are no sound, but like an ECG or a pulse trace.
    virtual void note_trace(uint64_t /*first*/, uint64_t /*count*/) {}
    //! Appends the findings that are due.
    virtual void process(const separated_audio& audio, std::vector<finding>& findings) = 0;
};

//! \brief Sums up one kind of finding over one stretch, in constant memory. Times count from the
//! stretch's start.
class summariser
{
public:
    virtual ~summariser() = default;

    virtual void add(const finding& found) = 0;
    //! The summary has its duration, and the entries of the rows before this one.
    virtual void report(summary& whole) const = 0;
};

//! \brief A column of a CSV file.
struct column {
    std::string key; //!< of the message
    int digits = 0;  //!< after the point, if it is a number
    std::string heading = key;
};

//! \brief A row of the table of readings. Every message, file and display draws on it.
struct reading {
    std::string kind;              //!< in its messages, such as "heart_rate"
    std::string label;             //!< for people, such as "Heart rate"
    std::string port;              //!< the Analyzer's port for its messages
    std::vector<std::string> keys; //!< of its messages, besides kind, time_s and confidence
    std::vector<std::string> reasons;
    //! Its CSV files. The two rates share one, and each line of it.
    std::map<std::string, std::vector<column>> files;

    // These are only for a reading that comes each second. Its value is the first of its keys.
    std::string figure;   //!< the value's name in the summary, the JSON lines and index.csv
    std::string unit;     //!< such as "beats a minute"
    std::string heading;  //!< of its column on a terminal, such as "Heart/min"
    std::string phrase;   //!< in the live line, with {} for the value
    std::string part;     //!< "heart" or "lung": the sound whose colour it is drawn in
    int digits = 0;       //!< after the point, in the report
    double axis_step = 1; //!< a chart's axis ends at multiples of it; 0 for no chart
    double window_s = 10; //!< the past that one value rests on

    //! Null for the rows that the engine reads from the guide's states.
    //! It may return null, where the options do not ask for the reading.
    std::unique_ptr<reading_kernel> (*make_kernel)(const engine_options&) = nullptr;
    //! If null, the figure is the final finding's value, and until then the mean of the others.
    std::unique_ptr<summariser> (*make_summariser)() = nullptr;
    //! The kind of the findings that the summariser is given, if not the row's own.
    std::string summed_kind;

    //! More keys that go with the figure. Each heading is a key of the summary and the JSON lines,
    //! and a column of index.csv.
    std::vector<column> details;
    //! Shown wherever a person reads the figure: how often it is wrong, and what it does not mean.
    std::string notice;
    //! It comes with `describe`. Until a message of it has come, no file or summary has a trace.
    bool is_on_request = false;
    //! For an event on request, which may never come: a kind whose messages bring its files too.
    std::string comes_with;

    bool comes_each_second() const { return !figure.empty(); }
};

//! The table. Its first row leads each display, which shows that row's confidence and reason.
const std::deque<reading>& readings();
//! Null if there is no such kind.
const reading* find_reading(std::string_view kind);
//! Adds a row of your own. Call it before readings(), and before any engine is made.
//! Throws std::invalid_argument, with the cause, if it is too late or the row is wrong.
void add_reading(reading row);

} // namespace gr::cardiosep
