# One change to the Orders. Each kind reads only the fields that it names. Indices count from 0.

uint8 ADD_OBSERVER = 1          # observer
uint8 MOVE_OBSERVER = 2         # index, at
uint8 REMOVE_OBSERVER = 3       # index
uint8 SET_GOALS = 4             # goals, which replace all others
uint8 ADD_KEEP_OUT = 5          # area
uint8 LIFT_KEEP_OUT = 6         # index
uint8 BLOCK_EDGE = 7            # from_node, to_node, of the graph in force
uint8 REOPEN_EDGE = 8           # index, into the closures
uint8 TAKE_OUT = 9              # robot, which stops and is planned round
uint8 BRING_BACK = 10           # robot
uint8 SET_HASTE = 11            # value, from 0 to 1
uint8 SET_OVERWATCH_SCALE = 12  # value
uint8 ADD_TASK = 13             # at
uint8 MOVE_TASK = 14            # task, at
uint8 REMOVE_TASK = 15          # task

uint8 kind                  # One of the above.
uint32 index                # A position in a list of the Orders.
uint32 task                 # A task's id.
geometry_msgs/Point at      # A place in the map frame.
Observer observer           # A new observer.
Goal[] goals                # The new goals.
geometry_msgs/Polygon area  # An area in the map frame.
string from_node            # The id of the node at one end of an edge.
string to_node              # The id of the node at its other end.
string robot                # A robot's name.
float64 value               # A weight.
