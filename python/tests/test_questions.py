import pickle
import random
from pathlib import Path

import pushfight as pf
import pytest
from pysat.solvers import Solver

ROW = "#.O.o.x"
OPENING = ".OX.....oxY....Oox.....OX."
SMALL_GAME = "moves: 1\n-###-\nOOo..\n..xX.\n-###-"


def standard_positions(count):
    numbers = random.Random(5)
    return ["".join(numbers.sample("OOOooXXYxx" + "." * 16, 26)) for _ in range(count)]


@pytest.mark.parametrize("engine", ["auto", "search", "sat", "ilp"])
def test_each_engine_finds_the_fewest_moves(engine):
    position = pf.Position(ROW)
    answer = pf.mate(position, fewest=True, engine=engine, threads=1)
    assert (answer.answer, answer.moves, position.play(answer.turn).winner) == ("yes", 2, "white")
    assert answer and pickle.loads(pickle.dumps(answer)) == answer
    assert repr(answer).startswith(f"MateAnswer(answer='yes', turn=Turn('{answer.turn}'), moves=2, engine=")
    assert not pf.mate(position, moves=1, engine=engine)


def test_out_of_time_is_unknown_and_is_not_false():
    answer = pf.mate(OPENING, engine="sat", timeout=0)
    assert (answer.answer, answer.reason, answer.bounds["lower"]) == ("unknown", "timeout", 0)
    with pytest.raises(pf.Unfinished):
        bool(answer)
    assert pf.solve(OPENING, timeout=0.05).answer == "unknown"
    assert pf.analyse(OPENING, timeout=0.05).reason == "timeout"
    assert pf.setups(SMALL_GAME, timeout=0).answer == "unknown"


def test_many_positions_get_their_own_answers_in_order():
    texts = standard_positions(3000)
    answers = pf.mate(pf.Position(text) if index % 2 else text for index, text in enumerate(texts))
    assert answers == [pf.mate(text) for text in texts]
    assert {answer.answer for answer in answers} == {"yes", "no"}
    assert all(answer.turn.position == pf.Position(text) for answer, text in zip(answers, texts, strict=True) if answer)
    wins = [answer.answer == "win" for answer in pf.solve(texts[:50], depth=1)]
    assert wins == [bool(answer) for answer in answers[:50]]
    assert pf.mate([]) == []
    with pytest.raises(pf.InputError, match=r"positions\[3000\]: .*\?"):
        pf.mate([*texts, "O?x"])
    with pytest.raises(TypeError, match=r"positions\[1\]"):
        pf.mate([ROW, 7])


@pytest.mark.parametrize(
    "keywords",
    [{"moves": -1}, {"moves": "many"}, {"moves": 10**30}, {"engine": "fast"}, {"engine": "classes"}, {"check": "no"}]
    + [{"timeout": -1}, {"timeout": float("nan")}, {"threads": 0}, {"memory": -5}, {"certificate": "x.svg"}],
)
def test_a_wrong_value_is_an_input_error(keywords):
    with pytest.raises(pf.InputError):
        pf.mate(ROW, **keywords)


def test_python_sat_agrees_with_the_search():
    for text in standard_positions(40):
        encoding = pf.encode(text)
        with Solver(bootstrap_with=encoding) as solver:
            assert solver.solve() == bool(pf.mate(text))
            if model := solver.get_model():
                assert pf.Position(text).play(pf.decode(encoding, model)).winner == "white"
    for model in (None, [], [1, -1], [-number for number in range(1, encoding.variables + 1)]):
        with pytest.raises(pf.InputError, match="model"):
            pf.decode(encoding, model)


def test_a_certificate_is_checked_and_a_false_claim_is_not(root):
    game = pf.Position.read(root / "instances/games/win-in-3.pf")
    answer = pf.solve(game, depth=3, certificate="win.cert")
    assert (answer.answer, answer.depth, answer.line[1].position) == ("win", 3, game.play(answer.line[0]))
    inspection = pf.check("win.cert")
    assert inspection and (inspection.claim, inspection.position) == ("win 3", game)
    Path("false.cert").write_text(Path("win.cert").read_text().replace("win 3", "win 2", 1))
    assert pf.check("false.cert").valid is False
    with pytest.warns(UserWarning, match="not written"):
        pf.solve(OPENING, timeout=0, certificate="none.cert")
    assert sorted(path.name for path in Path().iterdir()) == ["false.cert", "win.cert"]


def test_a_table_agrees_with_the_search():
    table = pickle.loads(pickle.dumps(pf.Table.build(SMALL_GAME, "small.table")))
    table.verify(sample=100, seed=2)
    assert sum(table.counts.values()) == table.positions and table.moves == 1
    searched, looked_up = pf.analyse(SMALL_GAME, depth=8), pf.analyse(SMALL_GAME, table="small.table")
    assert searched.turns == looked_up.turns
    best = searched.turns[0]
    assert table.value(SMALL_GAME) == pf.Value(best.answer, best.depth)
    assert pf.solve(SMALL_GAME, table=table).engine == "table"
    with pytest.raises(pf.InputError):
        table.value(OPENING)
    setups = pf.setups(SMALL_GAME, table=table)
    reply = pf.replies(SMALL_GAME, setups.setups[0].white, table=table)[0]
    assert (reply.answer, reply.depth) == (setups.answer, setups.depth)


def test_a_review_names_the_mistake():
    [turn] = pf.review("oO.x", ["b1-a1"]).turns
    assert (turn.mistake, turn.best) == ("threw-away-win", pf.RatedTurn(pf.Turn("b1-c1,c1-d1"), "win", 1))
