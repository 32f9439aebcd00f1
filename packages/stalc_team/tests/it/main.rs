//! The manager's state on disk. Driving is tested with real controllers, in `stalc_sim`.

use std::path::Path;
use std::sync::Arc;

use stalc_graph::{Goal, GraphGenerator, Start};
use stalc_grid::{Grid, Layout, Point, Polygon, Terrain};
use stalc_team::{Edit, Manager, Orders, Output, Phase, RestoreError, SavedState, Tuning};

fn terrain() -> Arc<Terrain> {
    Arc::new(Terrain::level(Grid::filled(Layout::new(60, 30, 1.0), false), 0.0))
}

fn orders() -> Orders {
    let mut orders = Orders::default();
    orders.robots = vec![Start::new("w200_0001", Point::new(5.0, 15.0))];
    orders.goals = vec![Goal::new(Point::new(55.0, 15.0), 1)];
    (orders.haste, orders.overwatch_scale) = (0.5, 1.0);
    orders
}

fn manager(orders: Orders) -> Manager {
    Manager::new(terrain(), orders, Tuning::default(), 1, 0.0)
}

fn restored(path: &Path) -> Result<Manager, RestoreError> {
    manager(orders()).restored(9.0, SavedState::load(path)?.expect("the file exists"))
}

#[test]
fn a_change_is_on_disk_before_it_is_acknowledged() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("state.json");
    assert!(SavedState::load(&path).unwrap().is_none());
    let mut first = manager(orders());
    first.start(0.0).unwrap();
    let area = Polygon::around(Point::new(30.0, 15.0), 3.0);
    first.replan(1.0, &[Edit::AddKeepOut { area: area.clone() }], false).unwrap();

    // The host dies the moment that it has replied.
    'host: loop {
        for output in first.poll(1.0) {
            match output {
                Output::Save(state) => state.save(&path).unwrap(),
                Output::Plan(job) => {
                    let limits = Tuning::default().planner.by_work();
                    first.handle_answer(1.0, job.run(&mut GraphGenerator::new(terrain()), &limits));
                }
                Output::Reply(_, reply) => break 'host assert!(reply.is_ok()),
                _ => {}
            }
        }
    }
    let second = restored(&path).unwrap();
    assert_eq!((second.phase(), &second.orders().keep_outs), (Phase::Paused, &vec![area]));
    assert!(second.events().starts_with(first.events()));
}

#[test]
fn a_state_of_version_1_opens_whole() {
    let manager =
        restored(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/state_v1.json")).unwrap();
    let status = manager.status(9.0);
    assert_eq!(status.phase, Phase::Paused);
    assert_eq!(status.robots[0].pose.position, Point::new(12.0, 14.0));
    assert_eq!((status.found_obstacles.len(), status.inspections[0].exposure), (1, 7.5));
    assert_eq!((manager.orders().keep_outs.len(), manager.orders().haste), (1, 0.25));
    assert_eq!(manager.events()[1].text, "Accepted: add a keep-out, set haste to 0.25.");
}

#[test]
fn a_state_that_does_not_fit_is_refused_with_the_reason() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("state.json");
    let sample = include_str!("../state_v1.json");
    let cases = [
        (sample[..sample.len() / 2].to_owned(), "not a readable mission state"),
        (sample.replace(r#""version": 1"#, r#""version": 2"#), "it has version 2"),
        (sample.replace(r#""keep_outs": [[["#, r#""keep_ouls": [[["#), "keep_ouls"),
        (sample.replace("w200_0001", "w200_0002"), "another mission"),
    ];
    for (text, reason) in cases {
        std::fs::write(&path, text).unwrap();
        let error = restored(&path).err().unwrap().to_string();
        assert!(error.contains(reason), "{error}");
    }
}
