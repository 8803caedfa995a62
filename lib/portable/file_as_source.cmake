# Writes ${name}.cc, in which ${name}() returns the bytes of the file at ${path}.
file(READ ${path} digits HEX)
file(SIZE ${path} size)
string(REGEX REPLACE .. "\\\\x\\0" text ${digits})
file(WRITE ${name}.cc
    "#include <string_view>\nstd::string_view ${name}() { return {\"${text}\", ${size}}; }\n")
