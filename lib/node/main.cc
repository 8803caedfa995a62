// cardiosep-node: the readings of `cardiosep listen --json`, with no Python and no GNU Radio.

#include "kernels/summary/input_survey.h"
#include "listener.h"
#include "results/digest.h"
#include "results/json.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstring>
#include <iostream>

using namespace gr::cardiosep;

namespace {

volatile std::sig_atomic_t is_stopping = false;

void stop_on_signals()
{
    // A write that waits for its reader must be interrupted too, which signal() would not do.
    struct sigaction action {
    };
    action.sa_handler = [](int) { is_stopping = true; };
    for (const int number : {SIGINT, SIGTERM, SIGHUP})
        if (number != SIGHUP || std::signal(number, SIG_IGN) != SIG_IGN) // nohup
            sigaction(number, &action, nullptr);
    std::signal(SIGPIPE, SIG_IGN);
}

void introduce(const node::flags& given)
{
    std::cerr << "Listening on " << given.group.value() << ":" << given.port
              << ". Ctrl-C ends it.\n";
    for (const reading& row : readings())
        if (!row.notice.empty() && (given.engine.describe || !row.is_on_request))
            std::cerr << row.label << ": " << row.notice << "\n";
    std::cerr << results::not_a_medical_device << "\n";
}

//! A sender's name comes from the network, and must not steer the terminal.
std::string printable(std::string text)
{
    std::replace_if(
        text.begin(),
        text.end(),
        [](unsigned char letter) { return letter < ' ' || letter > '~'; },
        '?');
    return text;
}

//! Those that are new, for someone who has sent the readings to a file.
void tell_warnings(const results::record& status, std::vector<std::string>& told)
{
    std::vector<std::string> current;
    for (const results::value& each : std::get<results::list>(status["warnings"].held))
        current.push_back(each.text());
    const size_t known = told.size();
    kernels::merge_warnings(told, current);
    for (size_t index = known; index < told.size(); index++)
        std::cerr << "warning: " << printable(told[index]) << "\n";
    told = current;
}

void listen_with(const node::flags& given)
{
    if (fcntl(STDOUT_FILENO, F_GETFD) < 0) // the socket would get its number
        throw std::runtime_error("cannot write the readings: standard output is closed");
    std::vector<std::string> told;
    int output_error = 0;
    node::listener listener(given, [&](const results::record& status) {
        if (!output_error && !(std::cout << results::to_json(status) << std::endl))
            output_error = errno;
        tell_warnings(status, told);
    });
    stop_on_signals();
    introduce(given);
    const results::record packets = listener.run([&] { return is_stopping || output_error; });
    std::string counts;
    for (const auto& [name, count] : packets.entries())
        counts += (counts.empty() ? "" : ", ") + name + " " +
                  (count.is_null() ? "unknown" : results::to_json(count));
    std::cerr << "Packets: " << counts << "\n";
    if (output_error && output_error != EPIPE && output_error != EINTR)
        throw std::runtime_error(std::string("cannot write the readings: ") +
                                 std::strerror(output_error));
}

} // namespace

int main(int count, char** words)
{
    try {
        const node::flags given({words + 1, words + count});
        if (given.wants_help)
            std::cout << node::flags::help() << "\n" << results::not_a_medical_device << "\n";
        else if (given.wants_version)
            std::cout << "cardiosep-node " CARDIOSEP_VERSION "\n";
        else
            listen_with(given);
    } catch (const std::invalid_argument& cause) {
        std::cerr << "cardiosep-node: " << cause.what() << ". --help lists the flags.\n";
        return 2;
    } catch (const std::exception& cause) {
        std::cerr << "cardiosep-node: " << cause.what() << "\n";
        return 1;
    }
}
