# A previewed plan beside the present one.

uint32 plan               # The previewed plan's number, by which it is accepted.
float64 cost              # Its cost; for tasks, the metres to drive.
float64 exposure          # The exposure of all its routes.
float64 present_cost      # The cost of the present plan's remaining steps.
float64 present_exposure  # The exposure of the present routes' remainder, under the previewed observers.
