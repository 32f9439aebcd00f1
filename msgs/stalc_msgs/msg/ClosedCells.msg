# The cells of the prior map that are closed for now: keep-outs, and obstacles that robots have
# found. They are sent apart from it, so that the whole map crosses the radio only once.

uint32[] first  # The first cell of each run, as an index into the prior map's data.
uint32[] count  # How many cells each run has. The runs ascend, and do not overlap.
