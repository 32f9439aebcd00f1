# The mission at one instant.

# Values of phase.
uint8 READY = 0     # It waits to be started.
uint8 RUNNING = 1   # The robots drive.
uint8 PAUSED = 2    # The operator has paused it, or the manager has restarted.
uint8 HALTED = 3    # It cannot go on, and says why.
uint8 ABORTED = 4   # The operator has ended it. A replan makes it ready again.
uint8 FINISHED = 5  # The goals are met, or the tasks visited. A replan makes it ready again.

std_msgs/Header header                   # That instant. The frame is "map".
uint8 phase                              # What the mission is doing.
string reason                            # Why it cannot go on; empty if it can.
bool planning                            # Whether a plan is being made.
uint32 plan                              # The number of the Course in force; 0 before the first.
uint32 step                              # The step that is being driven, from 1.
uint32 last_step                         # The last step that is driven with it, without a stop.
uint32 steps                             # How many steps the plan has.
RobotReport[] robots                     # The whole team, in the order of the mission file.
geometry_msgs/Polygon[] found_obstacles  # Where robots have found their way blocked.
Inspection[] inspections                 # What scouts have reported.
Preview[<=1] preview                     # The plan that waits to be accepted, if there is one.
