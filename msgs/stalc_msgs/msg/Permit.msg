# From the manager, several times a second: the part of a leg that is reserved for this robot.
# A robot that hears none for a while stops.

builtin_interfaces/Time stamp    # When it was sent. An older permit than the last is ignored.
LegId[<=1] leg                   # The leg that it is for; empty to stand still.
float64 cleared_m                # The robot must be able to stop by this distance along the leg.
float64 speed_limit_mps          # The top speed; zero while the mission is paused.
string following                 # The robot ahead in the line; empty if there is none.
float64 gap_m                    # How far to stay behind that robot, centre to centre.
string[] neighbours              # The few team-mates whose trajectories the robot listens to.
builtin_interfaces/Time started  # The operator's last start. A change ends the wait after an emergency stop.
