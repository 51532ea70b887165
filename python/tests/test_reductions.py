import pickle
import runpy
import threading

import pushfight as pf
import pytest


def test_the_steiner_board_needs_three_moves_more_than_the_tree():
    cross = [(0, 1), (2, 1), (1, 0), (1, 2)]
    board = pf.reduce_steiner(cross)
    assert board.moves == pf.mate(board, fewest=True).moves == 4 + 3
    assert not pf.mate(pf.reduce_steiner(cross, 3))
    assert pf.reduce_steiner("0 .5\n1 .5\n.5 0\n.5 1", scale=2) == board
    with pytest.raises(pf.InputError, match=r"points\[1\]"):
        pf.reduce_steiner([(0, 0), (1, 2, 3)])


def test_the_q3sat_board_has_the_truth_of_its_formula(root):
    clauses = [[1, -2], [-1, 2]]
    board = pf.reduce_q3sat(clauses, [("a", 1), ("e", 2)])
    assert board == pf.reduce_q3sat(root / "instances/q3sat/paper.qdimacs")
    assert pf.solve(board).answer == "win"
    assert pf.solve(pf.reduce_q3sat(clauses, [("e", 2), ("a", 1)])).answer == "loss"
    with pytest.raises(pf.InputError, match=r"formula\[0\]\[1\]"):
        pf.reduce_q3sat([[1, 0]])


@pytest.mark.filterwarnings("ignore:.*taken as existential")
def test_a_right_reduction_passes_and_a_wrong_one_is_shrunk():
    report = pf.verify_reduction(pf.reduce_q3sat, source="sat", to="win", random=6, seed=1)
    assert report and (report.checked, report.failed) == (6, 0) and report.yes and report.no
    report = pf.verify_reduction(lambda text: "#Ox", source="sat", to="mate", random=6, seed=1)
    assert not report and report.failed == report.no
    assert {case["input"] for case in report.cases if not case["agree"]} == {"p cnf 0 1\n0\n"}
    assert "FAILED" in str(report)


def test_a_reduction_that_builds_nothing_does_not_pass():
    with pytest.warns(UserWarning):
        report = pf.verify_reduction(lambda text: None, source="sat", to="win", random=4)
    assert not report and report.skipped == 4
    report = pf.verify_reduction(lambda text: "O?x", source="sat", to="win", random=2)
    assert report.failed == 2 and "?" in report.cases[0]["reason"]


def test_the_map_of_solutions_is_checked(root):
    example = runpy.run_path(str(root / "examples/vertex_cover.py"))

    def build(text):
        return str(example["Board"](example["read_graph"](text)))

    sweep = {"source": "vertex-cover", "to": "win", "random": 4, "vertices": 3}
    assert pf.verify_reduction(build, **sweep)
    report = pf.verify_reduction(build, back=lambda text, position, line: "99", **sweep)
    assert report.failed == report.yes > 0


def test_any_problem_can_be_given_as_functions():
    threads = set()

    def is_short(word):
        threads.add(threading.current_thread())
        return len(word) < 3

    own = {
        "source": is_short,
        "inputs": lambda seed: "a" * (1 + seed % 6),
        "simpler": lambda word: [word[1:]] if word else [],
    }
    report = pf.verify_reduction(lambda word: f"#O{'.' * len(word)}x", to="mate", random=8, **own)
    assert {case["input"] for case in report.cases if "input" in case} == {"aaa"}
    assert threads == {threading.current_thread()}


@pytest.mark.parametrize("place", ["build", "source", "inputs"])
def test_an_exception_in_a_callback_comes_back_as_itself(place):
    error = KeyError("mine")

    def fail(_):
        raise error

    functions = {"build": lambda _: "#Ox", "source": lambda _: True, "inputs": str, place: fail}
    with pytest.raises(KeyError) as raised:
        pf.verify_reduction(to="mate", random=50, **functions)
    assert raised.value is error


def test_a_callback_that_returns_the_wrong_type_is_a_type_error():
    with pytest.raises(TypeError, match="result of build"):
        pf.verify_reduction(lambda _: 7, source="sat", to="win", random=1)
    with pytest.raises(TypeError, match="result of source"):
        pf.verify_reduction(lambda _: "#Ox", source=lambda _: "no", inputs=str, to="mate", random=1)


def test_gadgets_are_checked_described_and_found(root):
    bridge = pickle.loads(pickle.dumps(pf.Gadget.read(root / "instances/gadgets/bridge.pf")))
    assert bridge.check() and bridge.describe()["entrances"]
    search = pf.find_gadget(like="crumbler")
    machine = search.gadget.machine()
    assert (machine.known_as, len(machine.boards)) == ("crumbler", machine.states)
    assert "<svg" in machine._repr_svg_()
    assert pf.find_gadget(wastes=1, squares=3).answer == "none"
    wasting = (root / "instances/gadgets/wastes-4.pf").read_text()
    ruling = pf.Gadget(wasting.replace("wastes 4", "wastes 5")).check()
    assert ruling.holds is False and ruling.reason
