#!/usr/bin/env python3
"""A reduction from vertex cover to Push Fight with no moves in a turn, for `pushfight verify reduction`.

With no argument it reads a graph with its bound, and prints a board on which White wins exactly if a cover is within
the bound. With `--back` it reads a winning line, and prints the cover. `--faulty` plants a slip for a sweep to find.
docs/own-reductions.md draws the board, and says why it works.
"""

import json
import sys
from dataclasses import dataclass

Place = tuple[int, int]
UP, DOWN, LEFT, RIGHT = (0, 1), (0, -1), (-1, 0), (1, 0)

# Corridors keep this far apart, so that they do not touch.
GAP = 3


@dataclass
class Graph:
    vertices: int
    edges: list[tuple[int, int]]
    bound: int


def read_graph(text: str) -> Graph:
    lines = [line.split() for line in text.splitlines()]
    return Graph(
        vertices=next(int(words[2]) for words in lines if words[:1] == ["p"]),
        edges=[(int(words[1]), int(words[2])) for words in lines if words[:1] == ["e"]],
        bound=next(int(words[2]) for words in lines if words[:2] == ["c", "bound:"]),
    )


def step(start: Place, direction: Place, distance: int) -> Place:
    return start[0] + direction[0] * distance, start[1] + direction[1] * distance


class Board:
    def __init__(self, graph: Graph, is_faulty: bool = False) -> None:
        self.letters: dict[Place, str] = {(-GAP, 0): "O"}
        # For each vertex, the square that the king passes only if the vertex is in the cover.
        self.cover_squares: list[Place] = []
        side = graph.vertices + GAP
        forks = [((side + GAP) * index, -GAP * index) for index in range(graph.vertices + 1)]
        last_x, last_y = forks[-1]
        top, bottom = side + GAP, last_y - 3 * GAP

        self.corridor((-GAP, 0), RIGHT, GAP)
        for vertex, fork in enumerate(forks[:-1], 1):
            earlier = sum(low < vertex == high for low, high in graph.edges)
            later = sum(low == vertex for low, _ in graph.edges)
            if is_faulty:
                later = min(later, 1)
            # Out of the cover, the vertex takes the hole of each of its edges, in its column and in its row.
            corner = self.corridor(fork, UP, side, toll=earlier, line=top - fork[1])
            corner = self.corridor(corner, RIGHT, side, toll=later, line=last_x - fork[0])
            joint = self.corridor(corner, DOWN, side + GAP)
            # In the cover, it takes its own hole in the bottom row.
            corner = self.corridor(fork, DOWN, 2 * GAP, toll=1, line=fork[1] - bottom)
            self.cover_squares.append(corner)
            self.corridor(self.corridor(corner, RIGHT, side), UP, GAP)
            self.corridor(joint, RIGHT, GAP)

        # The king wins if enough holes are left in the bottom row.
        corner = self.corridor(self.corridor(forks[-1], DOWN, GAP), RIGHT, side)
        corner = self.corridor(corner, DOWN, 2 * GAP)
        corner = self.corridor(corner, LEFT, side, toll=max(graph.vertices - graph.bound, 0), line=corner[0])
        self.letters[step(corner, DOWN, 1)] = "x"
        self.open_edge = step(corner, DOWN, 2)

        self.letters.update({(x, bottom): "." for x, _ in forks[:-1]})
        for low, high in graph.edges:
            if low != high:
                self.letters[forks[high - 1][0], forks[low - 1][1] + side] = "."
        # Black's two kings push each other back and forth.
        self.letters.update({(0, bottom - 2): "X", (1, bottom - 2): "X", (2, bottom - 2): "."})
        self.origin = -GAP, bottom - 2

    def corridor(self, start: Place, direction: Place, steps: int, toll: int = 0, line: int = 0) -> Place:
        """Draws a corridor that takes the king `steps` squares on, and returns the square that he reaches.

        Each step fills one hole. The corridor is `toll` holes short, which the king must find in its line of pawns.
        That line reaches `line` squares from the start.
        """
        for distance in range(1, max(steps + 1, line) + 1):
            is_hole = 2 <= distance <= steps + 1 - toll
            self.letters.setdefault(step(start, direction, distance), "." if is_hole else "o")
        return step(start, direction, steps)

    def name(self, place: Place) -> str:
        """The square's name in a turn, such as `ab12`."""
        column, letters = place[0] - self.origin[0] + 1, ""
        while column:
            column, letter = divmod(column - 1, 26)
            letters = chr(ord("a") + letter) + letters
        return f"{letters}{place[1] - self.origin[1] + 1}"

    def __str__(self) -> str:
        drawn = {**self.letters, self.open_edge: "-"}
        columns = range(self.origin[0] - 1, max(x for x, _ in drawn) + 2)
        rows = range(max(y for _, y in drawn) + 1, self.origin[1] - 2, -1)
        return "\n".join(["moves: 0", *("".join(drawn.get((x, y), "#") for x in columns) for y in rows)])


def main() -> None:
    if "--back" in sys.argv:
        win = json.load(sys.stdin)
        board = Board(read_graph(win["input"]))
        visited = {turn.split("-")[-1] for turn in win["line"]}
        print(*(vertex for vertex, square in enumerate(board.cover_squares, 1) if board.name(square) in visited))
    else:
        print(Board(read_graph(sys.stdin.read()), is_faulty="--faulty" in sys.argv))


if __name__ == "__main__":
    main()
