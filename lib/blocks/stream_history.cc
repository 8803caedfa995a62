#include "stream_history.h"

#include "buffered_block.h"
#include "neighbours.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

namespace gr::cardiosep::stream_history {

namespace {

bool feeds_a_failure(const gr::block& block)
{
    if (const auto* const ours = dynamic_cast<const buffered_block*>(&block))
        if (!ours->failure().empty())
            return true;
    for (int port = 0; port < block.detail()->noutputs(); port++) {
        const gr::buffer_sptr buffer = block.detail()->output(port);
        for (size_t reader = 0; reader < buffer->nreaders(); reader++)
            if (feeds_a_failure(*buffer->reader(reader)->link()))
                return true;
    }
    return false;
}

} // namespace

bool was_cut_short(const gr::block& block, int port)
{
    const gr::block_sptr writer = neighbours::writer_of(block, port);
    const auto* const ours = dynamic_cast<const buffered_block*>(writer.get());
    if (writer->name() == "head") // on the way itself, so it is meant
        return false;
    if (ours && !ours->ran_to_its_end())
        return true;
    if (writer->detail()->ninputs() == 0)
        return !ours && feeds_a_failure(*writer);
    // An adder ends with its shortest input, and so cuts the others short.
    for (int input = 0; input < writer->detail()->ninputs(); input++)
        if (!was_cut_short(*writer, input))
            return false;
    return true;
}

bool was_shifted(const gr::block& block, int port)
{
    const gr::block_sptr writer = neighbours::writer_of(block, port);
    if (dynamic_cast<const buffered_block*>(writer.get()) || writer->detail()->ninputs() == 0)
        return false;
    return writer->name() == "skiphead" || writer->name() == "delay" || was_shifted(*writer, 0);
}

} // namespace gr::cardiosep::stream_history
