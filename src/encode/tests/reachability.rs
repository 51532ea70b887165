use super::mate::check_formula;
use super::{WINDING, boards};
use crate::boards::Family;
use crate::encode::audit;
use crate::encode::reachability::Reachability;
use crate::encode::scope::Scope;
use crate::engine::{Engine, MateQuery, mate};
use crate::game::{MoveLimit, Position, Turn};
use crate::runtime::Budget;

const FIELD: Family =
    Family { widths: 4..=6, heights: 4..=5, letters: "oooooooooooooox#", holes: 1..=5, rails: 0.93 };

fn shortest_mate(position: &Position, engine: Engine) -> Option<Turn> {
    let query = MateQuery::new(MoveLimit::AtMost(16)).fewest().engine(engine);
    crate::Outcome::known(mate(position, &query, &Budget::default()).unwrap()).unwrap().turn
}

#[test]
fn a_shortest_mate_keeps_to_its_layers_and_fewer_moves_often_have_none() {
    let budget = Budget::default();
    let mut followed = 0;
    let mut tight = 0;
    for (position, context) in boards(&FIELD, 300).chain(boards(&WINDING, 200)) {
        let scope = Scope::new(&position, 16);
        let Some(mut reachability) = Reachability::new(&scope) else { continue };
        let turn = shortest_mate(&position, Engine::Auto);
        let moves = turn.as_ref().map(Turn::move_count);
        assert_eq!(shortest_mate(&position, Engine::Sat).as_ref().map(Turn::move_count), moves, "{context}");
        let Some(turn) = turn.filter(|turn| turn.move_count() > 2) else { continue };
        audit::follow_further(&scope, &turn, &budget).unwrap().expect(&context);
        followed += 1;
        tight +=
            u32::from(reachability.layers(turn.move_count() - 1, usize::MAX, &budget).unwrap().is_none());
    }
    assert!(followed > 30 && tight > 15, "{followed}, {tight}");
}

#[test]
fn an_export_with_layers_has_a_model_exactly_if_there_is_a_mate() {
    let position: Position = "-####-#-\n#ooooxo#\n#oooooo#\n#.Ooooo#\n-######-".parse().unwrap();
    let fewest = shortest_mate(&position, Engine::Search).unwrap().move_count();
    assert_eq!(fewest, 15);
    for moves in fewest - 1..=fewest + 2 {
        check_formula(&position, moves, Some(fewest), "a field with one hole");
    }
}
