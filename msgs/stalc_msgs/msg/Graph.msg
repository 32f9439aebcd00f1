# The graph of cover: a problem, with the places and paths that it stands for.
# In a mission of tasks it is empty.

Problem problem     # What the planner solves.
GraphNode[] nodes   # Index for index with problem.nodes.
GraphEdge[] edges   # Index for index with problem.edges.
Lookout[] lookouts  # Index for index with problem.overwatch.
