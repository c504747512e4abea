// The first floor: what Node costs before any program runs.
