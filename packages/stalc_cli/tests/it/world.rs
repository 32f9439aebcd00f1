//! `stalc world`. What is in a world is tested in `stalc_gazebo`.

use crate::folder::Folder;

#[test]
fn writes_a_world_with_robots_or_with_their_starts() {
    let folder = Folder::with_example("farmyard");
    let ran = folder.stalc("world mission.yaml --out out --speed 2.5").succeeded();
    assert_eq!(ran.stdout, "out/world.sdf\n");
    assert!(folder.read("out/world.sdf").contains("<real_time_factor>2.5<"));
    assert!(folder.read("out/world.sdf").contains("<model name=\"w200_0003\">"));
    assert!(folder.read("out/bridge.yaml").contains("/w200_0003/gazebo/drive"));

    folder.stalc("world mission.yaml --out out --no-robots").succeeded();
    assert!(folder.read("out/world.sdf").contains("<model name=\"start-w200_0003\">"));
    assert!(!folder.read("out/world.sdf").contains("DiffDrive"));
    assert!(!folder.read("out/bridge.yaml").contains("w200"));
}

#[test]
fn bad_input_is_named_and_leaves_the_earlier_world_whole() {
    let folder = Folder::with_example("farmyard");
    folder.stalc("world mission.yaml --out out").succeeded();
    let earlier = folder.read("out/world.sdf");
    folder.write("reserved.yaml", folder.read("mission.yaml").replace("w200_0002", "world"));

    folder.stalc("world reserved.yaml --out out").refused(&["reserved.yaml", "\"world\" cannot"]);
    folder.stalc("world missing.yaml --out out").refused(&["missing.yaml"]);
    folder.stalc("world mission.yaml --out out --speed 0").refused(&["--speed", "positive"]);
    folder.stalc("world mission.yaml --out mission.yaml").refused(&["cannot be written"]);
    assert_eq!(folder.read("out/world.sdf"), earlier);
}
