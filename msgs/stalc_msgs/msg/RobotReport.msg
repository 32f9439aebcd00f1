# One robot, as the manager knows it.

# Values of presence.
uint8 PRESENT = 0    # It is heard.
uint8 SILENT = 1     # It is not heard, and is waited for.
uint8 LOST = 2       # It was silent or stopped for too long, and is an obstacle until it can drive.
uint8 TAKEN_OUT = 3  # The operator has taken it out. It is an obstacle.

# Values of role.
uint8 HOLDING = 0   # Stay parked.
uint8 MOVING = 1    # Drive.
uint8 WATCHING = 2  # Watch over team-mates that drive.

string name                     # Its name.
geometry_msgs/Pose pose         # Where it was last known to be, in the map frame.
float64 speed_mps               # How fast it went then.
float64[<=1] age_s              # How long ago it was last heard; empty if never.
uint8 presence                  # Whether the team counts on it.
uint8 role                      # What the plan has it do now.
uint8[<=1] activity             # As in its last RobotStatus; empty if it has sent none.
uint8 stop_reason               # As in its last RobotStatus.
geometry_msgs/Point blocked_at  # As in its last RobotStatus.
string note                     # All of that in a few words, with the reason if it stands.
