"""Solves PROBLEM with highspy and writes SOLUTION, in the given one of HiGHS's styles or its default."""

import sys

import highspy

problem, solution, *style = sys.argv[1:]
solver = highspy.Highs()
solver.setOptionValue("output_flag", False)
assert solver.readModel(problem) == highspy.HighsStatus.kOk
solver.run()
for number in style or ["0"]:
    solver.writeSolution(solution.replace("%", number), int(number))
