#pragma once

#include <cardiosep/readings.h>

namespace gr::cardiosep {

/*!
 * \brief The whole analysis of one stream of chest sound. Not a medical device.
 *
 * It runs on the caller's thread, and its results do not depend on how the stream is cut. Use an
 * engine from one thread at a time; any number of engines can run side by side.
 */
class engine
{
public:
    //! What has become ready. The sounds lag behind the input, but stay aligned with its start.
    struct output {
        //! At the input's rate and scale, and they sum to it. `noise` is empty unless asked for.
        std::vector<float> heart, lung, noise;
        std::vector<finding> findings;
    };

    /*!
     * Throws std::invalid_argument, with the cause, for a wrong rate, option or weights file.
     * \param sample_rate of the samples that will come, from 400 to 192000 Hz
     * \param options by default the guided method, with the weights that are compiled in
     */
    static std::unique_ptr<engine> make(double sample_rate, const engine_options& options = {});
    virtual ~engine() = default;

    /*!
     * Takes the next samples. The result is valid until the next call.
     * \param samples one channel, at any scale. Those that are not finite count as lost
     * \param count how many there are, which may be 0
     * \param last ends the stream, so that all that remains comes out. A call after that one throws
     *             std::logic_error: make a new engine for a new stream
     */
    virtual const output& process(const float* samples, size_t count, bool last = false) = 0;

    //! Says that samples stand in for missing audio. Throws std::logic_error if they have all come.
    virtual void note_lost(uint64_t first, uint64_t count) = 0;
    /*!
     * Says that the audio after these samples may be another patient's, as when a stethoscope has
     * restarted. They are the gap, if there is one, and count as lost. No later reading rests on
     * earlier audio, and the summary lists each stretch. Note the breaks in order. Throws
     * std::logic_error if the first of those samples has come.
     */
    virtual void note_break(uint64_t first, uint64_t count) = 0;
    //! Replaces all three, from the next reading on. Throws std::invalid_argument, and then changes
    //! nothing.
    virtual void set_limits(const rate_limits& limits) = 0;
    //! The means, reasons, variability and warnings of the stream so far.
    virtual summary summarise() const = 0;
};

} // namespace gr::cardiosep
