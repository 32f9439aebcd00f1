# A place that some robot must visit.

uint32 id               # It keeps this while other tasks come and go.
geometry_msgs/Point at  # In the map frame.
bool visited            # Whether a robot has been there.
