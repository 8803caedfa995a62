// What the page's worker may call. Samples go in through one block, which each step works on.

#include "analysis.h"
#include "kernels/listening/earpiece.h"
#include "kernels/summary/channel_survey.h"
#include "sound_file.h"

#include <emscripten/bind.h>

using namespace emscripten;
using namespace gr::cardiosep;

namespace {

std::vector<float> block;

//! It is valid until the next call of anything here.
val view_of(const std::vector<float>& samples)
{
    return val(typed_memory_view(samples.size(), samples.data()));
}

val block_of(size_t count)
{
    block.resize(count);
    return view_of(block);
}

size_t read_block(page::sound_file& file, size_t most_frames)
{
    block.resize(most_frames * file.channels());
    const size_t frames = file.read(block.data(), most_frames);
    block.resize(frames * file.channels());
    return frames;
}

//! First it is given every block to survey, and then every block again to mix.
struct mixer {
    mixer(double sample_rate, size_t channels) : survey(sample_rate, channels) {}

    void survey_block() { survey.add(block.data(), block.size() / survey.channels()); }
    //! Channels count from 1, and 0 leaves the choice to the survey.
    void choose(size_t channel)
    {
        how = survey.choose(channel ? std::optional(channel - 1) : std::nullopt);
    }
    val mix_block()
    {
        std::vector<float> mono(block.size() / survey.channels());
        survey.mix(how, block.data(), mono.size(), false, mono.data());
        block.swap(mono);
        return view_of(block);
    }

    kernels::channel_survey survey;
    kernels::channel_mix how{};
};

std::string process_block(page::analysis& self, bool last)
{
    return self.process(block.data(), block.size(), last);
}

val sounds_of(const page::analysis& self)
{
    val sounds = val::object();
    sounds.set("heart", view_of(self.output().heart));
    sounds.set("lung", view_of(self.output().lung));
    sounds.set("audibleHeart", view_of(self.audible().sounds[0]));
    sounds.set("audibleLung", view_of(self.audible().sounds[1]));
    return sounds;
}

//! `source` is null for a microphone.
std::string summarise(page::analysis& self, const val& notes, const mixer* source)
{
    auto warnings = vecFromJSArray<std::string>(notes);
    if (source)
        kernels::merge_warnings(warnings, source->how.warnings);
    return self.summarise(warnings);
}

val play_block(kernels::earpiece& self)
{
    self.process(block.data(), block.size(), block.data());
    return view_of(block);
}

} // namespace

EMSCRIPTEN_BINDINGS(page)
{
    function("blockOf", block_of);
    class_<page::sound_file>("SoundFile")
        .constructor<std::string>()
        .property("channels", &page::sound_file::channels)
        .property("rate", &page::sound_file::sample_rate)
        .function("declaredFrames", &page::sound_file::declared_frames)
        .function("readBlock", read_block)
        .function("rewind", &page::sound_file::rewind);
    class_<mixer>("Mixer")
        .constructor<double, size_t>()
        .function("surveyBlock", &mixer::survey_block)
        .function("choose", &mixer::choose)
        .function("mixBlock", &mixer::mix_block);
    class_<page::analysis>("Analysis")
        .constructor<double, bool>()
        .function("noteGap", &page::analysis::note_gap)
        .function("processBlock", process_block)
        .function("sounds", sounds_of)
        .function("summarise", summarise, allow_raw_pointers());
    class_<kernels::earpiece>("Earpiece")
        .constructor<double, double>()
        .function("playBlock", play_block);
}
