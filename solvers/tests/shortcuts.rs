//! No shortcut changes an answer. Their switches hold for the whole process, so this test has one to itself.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use hullbench_scenarios::Scenario;
use hullbench_solvers::{Hull, Points, shortcuts};

#[test]
fn the_answers_are_the_same_without_each_shortcut() {
    let mut untried = BTreeSet::from_iter(shortcuts().iter().map(|shortcut| shortcut.name));
    // Not every processor has this one.
    untried.remove("checker: bytes");
    // The queries are drawn in towards the origin by a factor. With none, the case is to find the vertices.
    for (law, n, dim, count, factor) in [
        ("normal", 3000, 100, 200, 1.0),
        ("normal", 3000, 64, 16, 0.2),
        ("lattice", 1000, 16, 0, 1.0),
        ("uniform", 1000, 4, 50_000, 1.0),
        ("skewed", 20_000, 3, 0, 1.0),
        ("skewed", 20_000, 6, 0, 1.0),
    ] {
        let scenario = Scenario::named(law).unwrap();
        let made = scenario
            .generate_workload(n, dim, count.max(1), 1, 0)
            .unwrap();
        let queries = made.queries.map(|value| factor * value);
        let answers = || {
            let hull = Hull::new(Points::new(made.points.as_slice(), dim).unwrap());
            if count == 0 {
                return hull
                    .verified_vertices(|_| ControlFlow::Continue(()))
                    .unwrap()
                    .rows;
            }
            let ask = hull.ask(Points::new(queries.as_slice(), dim).unwrap());
            Vec::from_iter(
                ask.contains()
                    .unwrap()
                    .all()
                    .unwrap()
                    .into_iter()
                    .map(usize::from),
            )
        };
        let expected = answers();
        let mut wanted = shortcuts();
        wanted.retain(|shortcut| shortcut.take_wanted());
        for shortcut in wanted {
            shortcut.switch(false);
            assert!(answers() == expected, "{law}, without {}", shortcut.name);
            shortcut.switch(true);
            untried.remove(shortcut.name);
        }
        shortcuts()
            .iter()
            .for_each(|shortcut| _ = shortcut.take_wanted());
    }
    assert!(untried.is_empty(), "no case wants {untried:?}");
}
