std_msgs/Header header
GridMapInfo info
string[] layers                    # One name for each entry of data.
string[] basic_layers              # A cell is known only where all of these are finite.
std_msgs/Float32MultiArray[] data
uint16 outer_start_index           # Where the circular buffer starts along x.
uint16 inner_start_index           # Where it starts along y.
