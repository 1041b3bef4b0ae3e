"""How code runs: compiling, interrupts, time limits, progress, and checks of arguments."""
