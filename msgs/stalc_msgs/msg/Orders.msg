# What the operator wants: the mission file, and every edit that was accepted since.
# Places are in the map frame.

RobotPlace[] robots                # The whole team, and where the mission file has it start.
string[] taken_out                 # The robots that the operator has taken out.
Observer[] observers               # Who may see the robots.
Goal[] goals                       # Where the team must go. A mission has goals or tasks.
Task[] tasks                       # What it must visit.
geometry_msgs/Polygon[] keep_outs  # Areas that no robot enters.
geometry_msgs/Point[] closures     # The middles of blocked edges.
float64 haste                      # Trades concealment (0) against arriving soon (1).
float64 overwatch_scale            # Multiplies what overwatch is worth.
Scouts[<=1] scouts                 # Empty if the team has none.
