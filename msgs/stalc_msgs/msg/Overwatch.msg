# A node from which waiting robots make an edge cheaper. k of them take off
#   benefit * k / full_robots                    if k <= full_robots
#   benefit + extra_reward * (k - full_robots)   otherwise

string node           # Where the watchers wait.
string from_node      # One end of the watched edge.
string to_node        # Its other end.
float64 benefit       # What full_robots watchers take off.
uint32 full_robots 1  # How many watchers give the whole benefit.
float64 extra_reward  # Taken off for each further watcher.
bool one_way          # Whether only crossings from from_node to to_node are watched.
