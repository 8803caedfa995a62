#include "commands.h"
#include "report.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BACKSPACE = 8, DELETE = 127 };

/** Zero, which no setting allows, for anything but a small whole number. */
static int32_t number_in(const char* text)
{
    const size_t digits = strspn(text, "0123456789");
    return digits <= 9 && text[digits] == '\0' ? atoi(text) : 0;
}

static bool assign(settings* values, const char* name, const char* value)
{
    if (strcmp(name, "destination") == 0) {
        // Cut short, a wrong address could become a right one.
        const size_t length = strlen(value);
        memset(values->destination, 0, sizeof values->destination);
        memcpy(values->destination, value, length < sizeof values->destination ? length : 0);
    } else if (strcmp(name, "port") == 0) {
        values->port = number_in(value);
    } else if (strcmp(name, "power") == 0) {
        values->power_dbm = number_in(value);
    } else if (strcmp(name, "gain") == 0) {
        values->gain = number_in(value);
    } else {
        return false;
    }
    return true;
}

static bool save(settings_store* store, const settings* wanted)
{
    const char* problem = settings_store_change(store, wanted);
    if (problem) {
        report_line("not changed: %s", problem);
    } else {
        report_line("saved; restarting");
    }
    return !problem;
}

static bool obey(const command_line* line, settings_store* store)
{
    char verb[sizeof line->text], name[sizeof line->text], value[sizeof line->text], more;
    const int words = line->length < sizeof line->text
                          ? sscanf(line->text, "%63s %63s %63s %c", verb, name, value, &more)
                          : 0;
    settings wanted = store->current;
    if (words == 3 && strcmp(verb, "set") == 0 && assign(&wanted, name, value)) {
        return save(store, &wanted);
    }
    if (words == 1 && strcmp(verb, "forget") == 0) {
        return save(store, &store->built_in);
    }
    if (words == 1 && strcmp(verb, "show") == 0) {
        report_settings(&store->current);
    } else {
        report_commands();
    }
    return false;
}

bool command_type(command_line* line, uint8_t byte, settings_store* store)
{
    if (byte == '\r' || byte == '\n') {
        // Noise and a terminal's echo of the log get no answer, or the two would talk for ever.
        const bool saved = line->text[0] >= 'a' && line->text[0] <= 'z' && obey(line, store);
        *line = (command_line){0};
        return saved;
    }
    if (byte == BACKSPACE || byte == DELETE) {
        if (line->length > 0 && --line->length < sizeof line->text) {
            line->text[line->length] = '\0';
        }
    } else if (byte >= ' ' && byte < DELETE && line->length++ < sizeof line->text - 1) {
        line->text[line->length - 1] = (char)byte;
    }
    return false;
}
