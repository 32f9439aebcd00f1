# The end of the event log.

uint64 total    # How many events there have been.
Event[] events  # The last of them, oldest first.
