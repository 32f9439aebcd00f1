//! `stalc terrain`. How each kind of file is read is tested in `stalc_mission`.

use serde_json::json;

use crate::folder::Folder;

const GRID: &str = "ncols 3\nnrows 2\nxllcorner 10\nyllcorner 50\ncellsize 2\n1 2 -9999\n4 5 6\n";

#[test]
fn describes_a_raster_and_warns_of_an_undeclared_void() {
    let folder = Folder::new();
    folder.write("g.asc", GRID);
    let ran = folder.stalc("terrain g.asc --json");
    assert!(ran.stderr.contains("1 cells hold -9999"), "{ran:?}");
    let expected = json!({
        "version": 1, "columns": 3, "rows": 2, "cell_m": 2.0, "origin": [10.0, 50.0], "crs": null,
        "min_m": 1.0, "max_m": 6.0, "void_cells": 1,
    });
    assert_eq!(ran.json(), expected);
    assert!(folder.stalc("terrain g.asc").stdout.contains("3 x 2 cells of 2 m"));
}

#[test]
fn flags_settle_what_a_raster_leaves_open() {
    let folder = Folder::new();
    folder.write("g.asc", GRID.replace("cellsize 2", "cellsize 0.001"));
    folder.stalc("terrain g.asc").refused(&["g.asc", "degrees", "--crs"]);
    let facts =
        folder.stalc("terrain g.asc --json --crs EPSG:4326 --height-unit cm --no-data 6").json();
    assert_eq!((&facts["crs"], &facts["max_m"]), (&json!("EPSG:32632"), &json!(0.05)));

    folder.write("g.asc", GRID);
    let facts = folder.stalc("terrain g.asc --json --area -5 -5 12 54 --cell-size 1").json();
    assert_eq!((&facts["columns"], &facts["rows"]), (&json!(2), &json!(4)));
}

#[test]
fn counts_the_cells_of_a_ros_map() {
    let folder = Folder::new();
    folder.write("map.pgm", "P2 3 2 255 0 205 205 254 254 254");
    folder.write(
        "map.yaml",
        "{image: map.pgm, resolution: 0.5, origin: [0, 0, 0], free_thresh: 0.196, occupied_thresh: 0.65}",
    );
    let facts = folder.stalc("terrain map.yaml --json").json();
    let counts = ["blocked_cells", "unknown_cells", "free_cells"].map(|key| facts[key].as_u64());
    assert_eq!(counts, [1, 2, 3].map(Some));
}
