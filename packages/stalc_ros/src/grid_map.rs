//! Layers in a `grid_map_msgs/GridMap`.

use r2r::grid_map_msgs::msg::{GridMap, GridMapInfo};
use r2r::std_msgs::msg::{Float32MultiArray, Header, MultiArrayDimension, MultiArrayLayout};
use stalc_grid::{Grid, Layout, Point, Pose};

use crate::geometry::heading_rad;
use crate::grids::checked_layout;
use crate::{FromMessage, Malformed, ToMessage};

/// The layer of this name, if the map has one.
pub fn layer(map: &GridMap, name: &str) -> Result<Option<Grid<f32>>, Malformed> {
    if map.layers.len() != map.data.len() {
        return Err(Malformed::new("layers and data differ in length"));
    }
    let layout = layout(map)?;
    let array = map.layers.iter().position(|layer| layer == name).map(|i| &map.data[i]);
    let grid = array.map(|array| unwrap_layer(map, layout, array)).transpose();
    grid.map_err(|cause| Malformed::new(format!("layer {name:?}: {cause}")))
}

/// A map of named layers, all of which have this layout.
pub fn message(header: Header, layout: &Layout, layers: &[(&str, &Grid<f32>)]) -> GridMap {
    let size_m = layout.size_m();
    let middle = Pose { position: layout.origin + size_m / 2.0, heading_rad: 0.0 };
    let dimension = |label: &str, size: usize, stride: usize| MultiArrayDimension {
        label: label.to_owned(),
        size: size as u32,
        stride: stride as u32,
    };
    let dim = vec![
        dimension("column_index", layout.rows, layout.cell_count()),
        dimension("row_index", layout.columns, layout.columns),
    ];
    let array = |(_, grid): &(_, &Grid<f32>)| Float32MultiArray {
        layout: MultiArrayLayout { dim: dim.clone(), data_offset: 0 },
        data: grid.values().iter().rev().copied().collect(),
    };
    GridMap {
        header,
        info: GridMapInfo {
            resolution: layout.cell_m,
            length_x: size_m.x,
            length_y: size_m.y,
            pose: middle.to_message(),
        },
        layers: layers.iter().map(|(name, _)| (*name).to_owned()).collect(),
        data: layers.iter().map(array).collect(),
        ..GridMap::default()
    }
}

fn layout(map: &GridMap) -> Result<Layout, Malformed> {
    let info = &map.info;
    // grid_map itself ignores the orientation, so there is no telling what a sender means by one.
    if heading_rad(&info.pose.orientation).abs() > 1e-6 {
        return Err(Malformed::new("the grid is turned against its frame"));
    }
    let cells = |length_m: f64| (length_m / info.resolution).round() as usize;
    let layout = checked_layout(cells(info.length_x), cells(info.length_y), info.resolution)?;
    let origin = Point::from_message(&info.pose.position)? - layout.size_m() / 2.0;
    Ok(Layout { origin, ..layout })
}

/// A layer is a circular buffer whose "rows" run along x. Unwrapped, its first cell is the corner
/// of greatest x and y.
fn unwrap_layer(
    map: &GridMap,
    layout: Layout,
    array: &Float32MultiArray,
) -> Result<Grid<f32>, Malformed> {
    let (along_x, along_y) = (layout.columns, layout.rows);
    let sizes: Vec<_> =
        array.layout.dim.iter().map(|dim| (&*dim.label, dim.size as usize)).collect();
    let (stride_x, stride_y) = match sizes[..] {
        [("column_index", y), (_, x)] if (x, y) == (along_x, along_y) => (1, along_x),
        [("row_index", x), (_, y)] if (x, y) == (along_x, along_y) => (along_y, 1),
        _ => return Err(Malformed::new(format!("{sizes:?} is not {along_x} x {along_y} cells"))),
    };
    let values = array.data.get(array.layout.data_offset as usize..).unwrap_or_default();
    if values.len() != layout.cell_count() {
        let count = values.len();
        return Err(Malformed::new(format!("{count} values are not {along_x} x {along_y} cells")));
    }
    let (start_x, start_y) =
        (usize::from(map.outer_start_index), usize::from(map.inner_start_index));
    if start_x >= along_x || start_y >= along_y {
        return Err(Malformed::new("a start index lies outside the grid"));
    }
    Ok(Grid::from_fn(layout, |cell| {
        let x = (along_x - 1 - cell.column + start_x) % along_x;
        let y = (along_y - 1 - cell.row + start_y) % along_y;
        values[x * stride_x + y * stride_y]
    }))
}
