// One call for a whole append. In a ward, Python's own four would each hand the interpreter to
// another thread, and wait to get it back.

#include "binding.h"

#include <fcntl.h>
#include <unistd.h>

namespace {

bool write_all(int file, std::string_view data, off_t place)
{
    while (!data.empty()) {
        const ssize_t written = pwrite(file, data.data(), data.size(), place);
        if (written < 0 && errno != EINTR)
            return false;
        data.remove_prefix(std::max<ssize_t>(written, 0));
        place += std::max<ssize_t>(written, 0);
    }
    return true;
}

//! Returns errno, or 0. With a descriptor of -1 it opens the path for this write alone.
int append(int descriptor,
           const std::string& path,
           off_t size,
           const py::buffer& added,
           std::string_view new_start)
{
    const py::buffer_info data = added.request();
    const py::gil_scoped_release waiting;
    const int file = descriptor < 0 ? open(path.c_str(), O_WRONLY | O_CLOEXEC) : descriptor;
    if (file < 0)
        return errno;
    const std::string_view bytes(static_cast<const char*>(data.ptr), data.size * data.itemsize);
    const int error = write_all(file, bytes, size) && write_all(file, new_start, 0) ? 0 : errno;
    if (error)
        (void)!ftruncate(file, size);
    if (descriptor < 0)
        close(file);
    return error;
}

const binding growing_files([](py::module&, py::module& kernels) {
    kernels.def("append_to_file", &append);
});

} // namespace
