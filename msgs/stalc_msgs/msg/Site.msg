# Where the map frame lies. It has the axes of the terrain's grid, and is in metres.

string name                   # The name of the mission.
geometry_msgs/Point origin    # The frame's origin, in the terrain's metric coordinate system.
string crs_name               # That system in short, such as EPSG:32611; empty if it has none.
string crs_wkt                # That system in full; empty if it has none.
float64[<=1] latitude_deg     # The frame's origin on WGS 84; empty without a coordinate system.
float64[<=1] longitude_deg    # Likewise.
float64[<=1] convergence_rad  # Added to a heading from true east, this gives the heading in map.
