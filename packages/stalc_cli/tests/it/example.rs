//! `stalc example`.

use crate::folder::Folder;

#[test]
fn keeps_an_edited_mission_unless_forced() {
    let folder = Folder::with_example("farmyard");
    let original = folder.read("mission.yaml");
    assert_eq!(folder.stalc("example farmyard --out .").succeeded().stdout, "./mission.yaml\n");

    folder.write("mission.yaml", "my edits");
    folder.stalc("example farmyard --out .").refused(&["mission.yaml", "--force"]);
    assert_eq!(folder.read("mission.yaml"), "my edits");
    folder.stalc("example farmyard --out . --force").succeeded();
    assert_eq!(folder.read("mission.yaml"), original);
}

#[test]
fn the_keys_that_the_meadow_offers_in_comments_are_valid() {
    let folder = Folder::with_example("meadow");
    let mission = folder.read("mission.yaml");
    let (set, offered) = mission.split_once("# keep_outs").unwrap();
    let set = set.replace("# area", "area");
    folder.write("mission.yaml", format!("{set}keep_outs{}", offered.replace("\n# ", "\n")));
    folder.stalc("graph mission.yaml --out out").succeeded();
}
