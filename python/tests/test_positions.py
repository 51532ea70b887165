import copy
import gzip
import pickle
from pathlib import Path
from xml.etree import ElementTree

import pushfight as pf
import pytest

OPENING = ".OX.....oxY....Oox.....OX."


def test_every_form_of_a_position_gives_one_value():
    position = pf.Position(OPENING)
    position.save("p.json")
    Path("p.pf.gz").write_bytes(gzip.compress(str(position).replace("\n", "\r\n").encode("utf-16")))
    forms = [pf.Position(str(position)), pf.Position(str(pf.draw(position))), pf.Position("\ufeff" + OPENING + "\n")]
    forms += [pf.Position.read("p.json"), pf.Position.read(Path("p.pf.gz")), eval(repr(position), vars(pf))]
    assert set(forms) == {position}
    assert position != position.with_moves(3) and position != OPENING
    assert (position.mover, position.anchor, position.pieces["d1"], len(position.squares)) == (
        "white",
        "f3",
        "white king",
        26,
    )


@pytest.mark.parametrize("text", [OPENING, "moves: unlimited\n#.O.o.x", "oO.x"])
def test_positions_and_turns_survive_pickling_though_the_game_is_over(text):
    position = pf.Position(text)
    for turn in position.turns(first=50):
        for value in (turn, position.play(turn)):
            for again in (pickle.loads(pickle.dumps(value)), copy.deepcopy(value)):
                assert (again, hash(again), again._repr_svg_()) == (value, hash(value), value._repr_svg_())
            assert ElementTree.fromstring(value._repr_svg_()).tag.endswith("svg")


def test_positions_and_turns_cannot_be_changed():
    for value in (pf.Position(OPENING), pf.Turn("a1-b1")):
        for name in ("moves", "anything"):
            with pytest.raises(AttributeError):
                setattr(value, name, 1)


def test_a_turn_is_played_by_the_rules():
    position = pf.Position("oO.x")
    assert {str(turn): position.play(turn).winner for turn in position.turns()}["b1-a1"] == "black"
    over = position.play("b1-c1,c1-d1")
    assert (over.winner, over.turns()) == ("white", [])
    for ask in (pf.mate, pf.solve, pf.analyse, pf.encode, lambda over: over.play("d1-c1")):
        with pytest.raises(pf.InputError, match="White has won"):
            ask(over)
    with pytest.raises(pf.InputError, match="a push must move a piece"):
        position.play("b1-c1")
    with pytest.raises(pf.InputError, match="the limit is 0"):
        position.with_moves(0).play("b1-c1,c1-d1")


def test_bad_text_is_refused_with_its_place():
    with pytest.raises(ValueError, match="position:2:3") as raised:
        pf.Position("#O.x\n..?.")
    again = pickle.loads(pickle.dumps(raised.value))
    assert (type(again), again.line, again.column, str(again)) == (pf.InputError, 2, 3, str(raised.value))
    for text in ("", "\0", "O\ud800x", "{", "9" * 40):
        with pytest.raises(pf.InputError):
            pf.Position(text)
    with pytest.raises(FileNotFoundError, match="absent.pf"):
        pf.Position.read("absent.pf")
    with pytest.warns(UserWarning, match="one square short"):
        pf.Position(OPENING[1:])


def test_a_picture_takes_each_form_and_its_title_stays_text():
    picture = pf.draw(OPENING, "d1-a2,d3-c3,c2-d2", title="<b>&", width="5cm")
    assert "<b>&" in "".join(ElementTree.fromstring(picture.svg()).itertext())
    assert "tikzpicture" in picture.tikz() and "<b>&" not in picture.html()
    picture.save("line.tex")
    assert Path("line.tex").read_text() == picture.tikz()
    with pytest.raises(pf.InputError, match="must end in"):
        picture.save("line.png")
    assert not Path("line.png").exists()
