//! A mission's world on disk, read with none of the exporter's code.

use std::path::Path;
use std::process::Command;

use roxmltree::{Document, Node};
use stalc_gazebo::ExportSettings;
use stalc_grid::{Point, Polygon};
use stalc_sim::Scenario;
use tempfile::TempDir;

pub(crate) struct Exported {
    pub(crate) scenario: Scenario,
    pub(crate) folder: TempDir,
    pub(crate) sdf: String,
}

impl Exported {
    pub(crate) fn of(mission: &Path) -> Self {
        let scenario = Scenario::load(mission).unwrap();
        let folder = TempDir::new().unwrap();
        for file in stalc_gazebo::export(&scenario, &ExportSettings::default()).unwrap() {
            std::fs::write(folder.path().join(file.name), file.bytes).unwrap();
        }
        let sdf = std::fs::read_to_string(folder.path().join("world.sdf")).unwrap();
        Self { scenario, folder, sdf }
    }

    /// The words of the first `tag` inside the named model.
    pub(crate) fn words(&self, model: &str, tag: &str) -> Vec<String> {
        let document = Document::parse(&self.sdf).unwrap();
        let is_model =
            |node: &Node| node.has_tag_name("model") && node.attribute("name") == Some(model);
        let model = document.descendants().find(is_model).unwrap();
        let text = model.descendants().find(|node| node.has_tag_name(tag)).unwrap().text().unwrap();
        text.split_whitespace().map(String::from).collect()
    }

    pub(crate) fn numbers(&self, model: &str, tag: &str) -> Vec<f64> {
        self.words(model, tag).iter().map(|word| word.parse().unwrap()).collect()
    }

    fn geometry(&self, model: &str) -> Vec<u8> {
        std::fs::read(self.folder.path().join(&self.words(model, "uri")[0])).unwrap()
    }

    /// The height that Gazebo's physics gives the ground at one of the heightmap's samples.
    pub(crate) fn ground_m(&self) -> impl Fn(Point) -> f64 + use<> {
        let [centre, size] = ["pose", "size"].map(|tag| self.numbers("terrain-ground", tag));
        let picture = std::io::Cursor::new(self.geometry("terrain-ground"));
        let mut reader = png::Decoder::new(picture).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut bytes).unwrap();
        assert!(frame.width == frame.height && frame.width.is_power_of_two());
        let samples: Vec<u16> =
            bytes.as_chunks().0.iter().map(|&pair| u16::from_be_bytes(pair)).collect();
        assert_eq!(samples.iter().max(), Some(&u16::MAX));

        let side = f64::from(frame.width);
        move |at| {
            let column = (side - 1.0) / 2.0 + (at.x - centre[0]) * side / size[0];
            let row = (side - 1.0) / 2.0 - (at.y - centre[1]) * side / size[1];
            assert!((column - column.round()).abs() + (row - row.round()).abs() < 1e-3, "{at}");
            let sample = samples[(row.round() * side + column.round()) as usize];
            centre[2] + size[2] * f64::from(sample) / f64::from(u16::MAX)
        }
    }

    /// The height at which a ray from the sky meets an obstacle.
    pub(crate) fn roof_m(&self) -> impl Fn(Point) -> Option<f64> + use<> {
        let stl = self.geometry("terrain-obstacles");
        let facets = stl[84..].as_chunks::<50>().0;
        assert_eq!(stl[80..84], (facets.len() as u32).to_le_bytes());
        let roofs = facets.iter().filter_map(|facet| {
            let value = |i: usize| f64::from(f32::from_le_bytes(facet.as_chunks().0[i]));
            let corners = [3, 6, 9].map(|i| Point::new(value(i), value(i + 1))).into();
            (value(2) > 0.5).then(|| (Polygon { corners }, value(5)))
        });
        let roofs: Vec<(Polygon, f64)> = roofs.collect();
        move |at| {
            roofs.iter().filter(|roof| roof.0.contains(at)).map(|roof| roof.1).reduce(f64::max)
        }
    }

    /// libsdformat's errors and warnings.
    pub(crate) fn complaints(&self) -> String {
        let run = |tool| {
            let world = self.folder.path().join("world.sdf");
            Command::new(tool).args(["sdf", "--check"]).arg(world).output().ok()
        };
        let output = ["gz", "ign"].into_iter().find_map(run).expect(
            "this test needs `gz sdf` or `ign sdf`: apt install ignition-tools libsdformat-dev",
        );
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        // Debian's `ign` always says that it lacks its backtrace library.
        let lines: Vec<&str> = said.lines().filter(|line| !line.contains("backward")).collect();
        if lines == ["Valid."] { String::new() } else { format!("not valid: {said}") }
    }
}
