"""Prints a QCIR file as QDIMACS, by Tseitin's transformation, and fails unless it is prenex and cleansed."""

import re
import sys

first, *lines = open(sys.argv[1]).read().splitlines()
count = int(re.fullmatch(r"#QCIR-G14 (\d+)", first)[1])
blocks, gates, output = [], {}, None
block_of = {}


def define(name, block):
    assert 1 <= name <= count and name not in block_of, name
    block_of[name] = block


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
            define(name, len(blocks) - 1)
    else:
        # A gate is quantified as soon as its inputs are known.
        block = max(block_of[abs(literal)] for literal in inputs)
        block += blocks[block][0] == "forall"
        if block == len(blocks):
            blocks.append(("exists", []))
        define(int(gate), block)
        gates[int(gate)] = (kind, inputs)
assert len(block_of) == count and gates[output][0] == "and"

# The output's `or` gates are plain clauses. With a variable for each, depqbf takes far longer.
clauses = [gates[part][1] if gates.get(part, [""])[0] == "or" else [part] for part in gates[output][1]]
used = {abs(literal) for clause in clauses for literal in clause}
for gate, (kind, inputs) in reversed(gates.items()):
    if gate in used:
        used.update(map(abs, inputs))
        blocks[block_of[gate]][1].append(gate)
        sign = 1 if kind == "or" else -1
        clauses.append([-sign * gate] + [sign * literal for literal in inputs])
        clauses += [[sign * gate, -sign * literal] for literal in inputs]

print("p cnf", count, len(clauses))
for kind, names in blocks:
    if names:
        print("e" if kind == "exists" else "a", *names, 0)
for clause in clauses:
    print(*clause, 0)
