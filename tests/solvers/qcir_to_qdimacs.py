"""Prints a QCIR file as QDIMACS, by Tseitin's transformation, and fails unless it is prenex and cleansed."""

import re
import sys

first, *lines = open(sys.argv[1]).read().splitlines()
count = int(re.fullmatch(r"#QCIR-G14 (\d+)", first)[1])
blocks, gates, clauses, defined, output = [], [], [], set(), None


def define(name):
    assert 1 <= name <= count and name not in defined, name
    defined.add(name)


for line in lines:
    if line.startswith("#"):
        continue
    gate, kind, inputs = re.fullmatch(r"(?:(\d+) = )?(exists|forall|output|and|or)\((.*)\)", line).groups()
    inputs = [int(word) for word in inputs.split(",")]
    assert (gate is not None) == (output is not None) == (kind in ("and", "or")), line
    if kind == "output":
        [output] = inputs
    elif gate is None:
        assert not blocks or blocks[-1][0] != kind, line
        blocks.append((kind, inputs))
        for name in inputs:
            define(name)
    else:
        assert all(abs(literal) in defined for literal in inputs), line
        gate, sign = int(gate), 1 if kind == "or" else -1
        define(gate)
        gates.append(gate)
        clauses.append([-sign * gate] + [sign * literal for literal in inputs])
        clauses += [[sign * gate, -sign * literal] for literal in inputs]
assert abs(output) in defined and len(defined) == count

if blocks[-1][0] == "forall":
    blocks.append(("exists", []))
blocks[-1][1].extend(gates)
print("p cnf", count, len(clauses) + 1)
for kind, names in blocks:
    print("e" if kind == "exists" else "a", *names, 0)
for clause in clauses + [[output]]:
    print(*clause, 0)
