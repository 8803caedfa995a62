#include "binding.h"

#include <edflib.h>

namespace {

const char* cause_of(int error)
{
    switch (error) {
    case EDFLIB_FILE_IS_DISCONTINUOUS:
        return "it is a discontinuous recording (EDF+D); split it into continuous ones";
    case EDFLIB_FILE_CONTAINS_FORMAT_ERRORS:
        return "it is not valid EDF or BDF: its header is damaged, or does not match its size";
    case EDFLIB_FILE_ALREADY_OPENED:
    case EDFLIB_MAXFILES_REACHED:
        return "it, or too many other EDF files, are being read already";
    default:
        return "it cannot be read as EDF or BDF";
    }
}

//! EDFlib has one table of open files, which Python's lock guards. So each call opens and closes.
struct edf_file {
    explicit edf_file(const std::string& path)
    {
        if (edfopen_file_readonly(path.c_str(), header.get(), EDFLIB_DO_NOT_READ_ANNOTATIONS) != 0)
            throw std::invalid_argument(cause_of(header->filetype));
    }
    ~edf_file() { edfclose_file(header->handle); }

    const std::unique_ptr<edf_hdr_struct> header = std::make_unique<edf_hdr_struct>();
};

py::list signals_of(const py::bytes& path)
{
    const edf_file file(path);
    const double record_s = double(file.header->datarecord_duration) / EDFLIB_TIME_DIMENSION;
    py::list signals;
    for (int index = 0; index < file.header->edfsignals; index++) {
        const auto& signal = file.header->signalparam[index];
        signals.append(py::make_tuple(py::bytes(signal.label),
                                      record_s > 0 ? signal.smp_in_datarecord / record_s : 0,
                                      signal.smp_in_file,
                                      signal.dig_min,
                                      signal.dig_max));
    }
    return signals;
}

py::array_t<int> samples_of(const py::bytes& path, int signal, long long first, int count)
{
    const edf_file file(path);
    py::array_t<int> samples(count);
    if (edfseek(file.header->handle, signal, first, EDFSEEK_SET) != first ||
        edfread_digital_samples(file.header->handle, signal, count, samples.mutable_data()) !=
            count)
        throw std::invalid_argument("its samples cannot be read");
    return samples;
}

const binding edf_files([](py::module& module, py::module&) {
    py::module edf = module.def_submodule("edf", "EDF and BDF files, through EDFlib.");
    edf.def(
        "signals", &signals_of, "Each one's label, rate, length, and lowest and highest value.");
    edf.def("samples", &samples_of, "path"_a, "signal"_a, "first"_a, "count"_a);
});

} // namespace
