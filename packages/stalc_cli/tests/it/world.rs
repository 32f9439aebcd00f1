//! `stalc world`. What is in a world is tested in `stalc_gazebo`.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

fn stalc(folder: &Path, arguments: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_stalc"));
    command.current_dir(folder).args(arguments.split(' ')).output().expect("stalc runs")
}

fn farmyard() -> tempfile::TempDir {
    let folder = tempfile::tempdir().expect("a folder");
    assert!(stalc(folder.path(), "example farmyard --out .").status.success());
    folder
}

#[test]
fn writes_a_world_with_robots_or_with_their_starts() {
    let folder = farmyard();
    let read = |name| fs::read_to_string(folder.path().join("out").join(name)).unwrap();

    let output = stalc(folder.path(), "world mission.yaml --out out --speed 2.5");
    assert_eq!(String::from_utf8_lossy(&output.stdout), "out/world.sdf\n");
    assert!(read("world.sdf").contains("<real_time_factor>2.5<"));
    assert!(read("world.sdf").contains("<model name=\"w200_0003\">"));
    assert!(read("bridge.yaml").contains("/w200_0003/gazebo/drive"));

    assert!(stalc(folder.path(), "world mission.yaml --out out --no-robots").status.success());
    assert!(read("world.sdf").contains("<model name=\"start-w200_0003\">"));
    assert!(!read("world.sdf").contains("DiffDrive"));
    assert!(!read("bridge.yaml").contains("w200"));
}

#[test]
fn bad_input_is_named_and_leaves_the_earlier_world_whole() {
    let folder = farmyard();
    let path = |name| folder.path().join(name);
    assert!(stalc(folder.path(), "world mission.yaml --out out").status.success());
    let earlier = fs::read(path("out/world.sdf")).unwrap();
    let mission = fs::read_to_string(path("mission.yaml")).unwrap();
    fs::write(path("reserved.yaml"), mission.replace("w200_0002", "world")).unwrap();

    for (arguments, words) in [
        ("world reserved.yaml --out out", "\"world\" cannot name"),
        ("world missing.yaml --out out", "missing.yaml"),
        ("world mission.yaml --out out --speed 0", "positive"),
        ("world mission.yaml --out mission.yaml", "cannot be written"),
    ] {
        let output = stalc(folder.path(), arguments);
        assert_eq!(output.status.code(), Some(2), "{arguments}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(words), "{arguments}");
    }
    assert_eq!(fs::read(path("out/world.sdf")).unwrap(), earlier);
}
