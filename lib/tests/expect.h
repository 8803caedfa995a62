#pragma once

//! Counts the result, and prints `what` if it does not hold.
void expect(bool holds, const char* what);
//! Prints the counts, and returns the program's exit status.
int verdict(const char* program);
//! How often operator new has been called.
long allocations();
