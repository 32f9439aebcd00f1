"""pytorch-mppi on the model, the seven terms and the street of `speed.rs`, on one thread.

Prints the CPU time of each cycle in microseconds.
"""

import importlib
import time
from typing import Any

torch = importlib.import_module("torch")
pytorch_mppi = importlib.import_module("pytorch_mppi")

SAMPLES, STEPS, STEP_S, CYCLES = 2048, 56, 0.05, 100
SIDE, CELL_M, GOAL_M = 128, 0.1, 5.6

Tensor = Any

ACROSS_M = (torch.arange(SIDE) - SIDE / 2) * CELL_M
TO_WALL_M = (1.23 - ACROSS_M.abs()).clamp(min=0).repeat_interleave(SIDE)
GROUND = torch.full((SIDE * SIDE,), 0.05)
CORNERS_M = torch.tensor([[0.51, 0.44], [0.51, -0.44], [-0.51, 0.44], [-0.51, -0.44]])
TEAM_MATES_M = torch.tensor([3.3, -3.3])


def dynamics(state: Tensor, target: Tensor, _step: int) -> Tensor:
    """A unicycle with a slide, and limits on turn rate, wheel speed and acceleration."""
    x, y, heading, speed, turn = state.unbind(1)
    turn = target[:, 1].clamp(-1.2, 1.2).clamp(turn - 0.08, turn + 0.08)
    wanted = torch.minimum(target[:, 0].clamp(0.3, 2.0), 2.1 - 0.57 * turn.abs())
    speed = wanted.clamp(speed - 0.1, speed + 0.1)
    angle = turn * STEP_S
    midway = heading + angle / 2
    cos, sin, ahead, slide = midway.cos(), midway.sin(), speed * STEP_S, 0.3 * angle
    x, y = x + cos * ahead + sin * slide, y + sin * ahead - cos * slide
    return torch.stack([x, y, heading + angle, speed, turn], 1)


def look_up(field: Tensor, x: Tensor, y: Tensor) -> Tensor:
    """The value of the cell that holds each point."""
    column = (x / CELL_M + SIDE / 4).clamp(0, SIDE - 1).long()
    row = (y / CELL_M + SIDE / 2).clamp(0, SIDE - 1).long()
    return field[row * SIDE + column]


def running_cost(state: Tensor, _target: Tensor, step: int) -> Tensor:
    """The six terms that count at every step."""
    x, y, heading, speed, _ = state.unbind(1)
    cos, sin = heading.cos(), heading.sin()
    goal = torch.hypot(GOAL_M - x, y)
    pointing = (goal - cos * (GOAL_M - x) + sin * y) / (goal + 0.5)
    off_squared = (x - x.clamp(-0.5, GOAL_M + 0.5)) ** 2 + y**2
    ahead, left = CORNERS_M[:, :1], CORNERS_M[:, 1:]
    corners = look_up(TO_WALL_M, x + cos * ahead - sin * left, y + sin * ahead + cos * left)
    gap = torch.minimum(look_up(TO_WALL_M, x, y) - 0.69, corners.amin(0) - 0.3)
    terrain = look_up(GROUND, x, y) * speed + 4 * (0.4 - gap).clamp(min=0) ** 2
    terrain += (gap < 0) * (3 - 100 * gap)
    apart = torch.hypot(TEAM_MATES_M[:, None] + 2 * STEP_S * (step + 1) - x, y)
    team_mates = ((2.6 - apart).clamp(min=0) ** 2).sum(0)
    path = 10 * off_squared + 7 * (1 - cos)
    return STEP_S * (1.5 * goal + 0.3 * pointing + path + 2 * terrain + 10 * team_mates)


def goal_heading(states: Tensor, _targets: Tensor) -> Tensor:
    """The term that counts at the last step."""
    return 1 - states[..., -1, 2].cos()


def main() -> None:
    """Times the cycles, after ten to warm up."""
    torch.set_num_threads(1)
    controller = pytorch_mppi.MPPI(
        dynamics,
        running_cost,
        nx=5,
        noise_sigma=torch.diag(torch.tensor([0.3, 0.15]) ** 2),
        num_samples=SAMPLES,
        horizon=STEPS,
        lambda_=0.5,
        terminal_state_cost=goal_heading,
        step_dependent_dynamics=True,
        u_init=torch.tensor([2.0, 0.0]),
    )
    start = torch.tensor([0.0, 0.0, 0.0, 2.0, 0.0])
    with torch.inference_mode():
        for cycle in range(-10, CYCLES):
            began_s = time.thread_time()
            controller.command(start)
            if cycle >= 0:
                print((time.thread_time() - began_s) * 1e6)


if __name__ == "__main__":
    main()
