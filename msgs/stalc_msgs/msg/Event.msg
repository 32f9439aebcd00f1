# A line of the event log.

# Values of kind.
uint8 OPERATOR = 0  # The operator gave a command.
uint8 PLAN = 1      # A plan came into force.
uint8 STEP = 2      # A step began.
uint8 PROGRESS = 3  # A task was visited, a scout left or reported, a robot came back, or all is done.
uint8 TROUBLE = 4   # Something went wrong.

builtin_interfaces/Time stamp  # When it happened.
uint32 plan                    # The number of the plan that was then in force.
uint32 step                    # The step that was then being driven.
uint32 last_step               # The last step that was driven with it, without a stop.
uint8 kind                     # What it is about.
string text                    # What happened, in words.
