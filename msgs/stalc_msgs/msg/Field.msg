# The ground as a graph saw it. The arrays run row by row, the southern row first.

# Values of ground.
uint8 FREE = 0
uint8 CLOSED = 1   # In a keep-out, which a robot may drive out of.
uint8 BLOCKED = 2  # An obstacle, too steep, of unknown height, or outside the mission's area.

uint32 plan                    # The number of the Course that it belongs to; 0 if there is none yet.
geometry_msgs/Point origin     # The south-western corner, in the map frame.
float64 cell_m                 # The side of a cell.
uint32 columns                 # Cells along x.
uint32 rows                    # Cells along y.
float32[] visibility           # The chance of being seen.
uint8[] ground                 # Whether a cell can be driven on.
uint16[] regions               # 0 outside cover, or else the number of the cell's region of cover.
float64 cover_threshold        # Ground is cover where the chance of being seen is under this.
float64 min_clearance_m        # What paths keep from cells that are not free.
float64 detour_per_exposure_m  # The detour that a path makes to avoid one unit of exposure.
