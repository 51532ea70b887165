#!/usr/bin/env python3
"""The paper's Steiner reduction, as a program for `pushfight verify steiner --reduction`.

It reads points as `x y` lines, and prints a board whose fewest moves are a shortest tree's length, and 3.
"""

import sys

points = [tuple(map(int, line.split())) for line in sys.stdin if line.strip()]
left, bottom = min(x for x, _ in points), min(y for _, y in points)
holes = {(x - left + 1, y - bottom + 3) for x, y in points}
gate = min(x for x, y in holes if y == 3)
king = gate + len(holes)
width, height = max(x for x, _ in holes) + len(holes) + 1, max(y for _, y in holes) + 1


def letter(x, y):
    if y >= 3:  # The plaza: white pawns, with a hole at each point.
        return "." if (x, y) in holes else "o"
    if y == 1 and x == king:
        return "O"
    if (x, y) == (gate, 2) or (y == 1 and gate <= x < king):  # The alley: a white pawn for each hole.
        return "o"
    return "x"


print("#" * (width + 2))
for y in reversed(range(height)):
    print("#" + "".join(letter(x, y) for x in range(width)) + "#")
print("#" * (gate + 1) + "-" + "#" * (width - gate))  # The only open edge is below the gate.
