"""Solves PROBLEM with PySCIPOpt and writes SOLUTION. Its library leaves out the status line of the program's file."""

import sys

import pyscipopt

problem, solution = sys.argv[1:]
model = pyscipopt.Model()
model.hideOutput()
model.readProblem(problem)
model.optimize()
if model.getStatus() == "optimal":
    model.writeBestSol(solution)
else:
    with open(solution, "w") as out:
        print("solution status:", model.getStatus(), file=out)
