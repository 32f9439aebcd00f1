//! Real sites, against their rasters as GDAL reads them.

use std::path::PathBuf;

use gdal::Dataset;
use stalc_grid::Point;

use crate::exported::Exported;

fn data(path: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("STALC_DATA").unwrap()).join(path)
}

/// Every 151st cell of a raster that lies between two corners: its centre, and its value.
fn probes(raster: &str, low: [f64; 2], high: [f64; 2]) -> Vec<(Point, f64)> {
    let dataset = Dataset::open(data(raster)).unwrap();
    let [west, width, _, north, _, height] = dataset.geo_transform().unwrap();
    let values = dataset.rasterband(1).unwrap().read_band_as::<f64>().unwrap();
    let cells = values.data().iter().enumerate().step_by(151).map(|(index, &value)| {
        let (column, row) = ((index % values.width()) as f64, (index / values.width()) as f64);
        (Point::new(west + (column + 0.5) * width, north + (row + 0.5) * height), value)
    });
    let probes: Vec<_> = cells.filter(|(at, _)| *at > low.into() && *at < high.into()).collect();
    assert!(probes.len() > 300);
    probes
}

#[test]
#[ignore = "needs STALC_DATA"]
fn the_savannas_ground_is_its_rasters() {
    let world = Exported::of(&data("missions/oak_savanna.yaml"));
    assert_eq!(world.complaints(), "");
    let ground_m = world.ground_m();
    let (low, high) = ([255_700.0, 4_110_700.0], [256_600.0, 4_111_680.0]);
    for (at, height_m) in probes("terrain/neon_sjer_dtm_4m.tif", low, high) {
        let in_map = world.scenario.mission.georeference.map_from_terrain(at);
        assert!((ground_m(in_map) - height_m).abs() < 0.002, "{at}");
    }
}

#[test]
#[ignore = "needs STALC_DATA"]
fn the_towns_obstacles_are_its_rasters() {
    let world = Exported::of(&data("missions/canal_town.yaml"));
    assert_eq!(world.complaints(), "");
    let roof_m = world.roof_m();
    for (at, blocked) in probes("terrain/ahn3_delft_obstacles_0p5m.tif", [0.0; 2], [1e6; 2]) {
        let in_map = world.scenario.mission.georeference.map_from_terrain(at);
        assert_eq!(roof_m(in_map).is_some(), blocked != 0.0, "{at}");
    }
}
