//! GDAL's viewshed, which ours is held against in a test and in the benchmark.

use std::ptr::null_mut;

use gdal::raster::Buffer;
use gdal::{Dataset, DriverManager};
use stalc_grid::{Cell, Eye, Grid, Terrain, Viewsheds};

pub(crate) const EYE_HEIGHT_M: f64 = 2.0;
pub(crate) const TARGET_HEIGHT_M: f64 = 1.0;

/// One raster of heights, as GDAL knows no other kind of terrain, in memory for both programs.
pub(crate) struct Peer {
    pub(crate) terrain: Terrain,
    dataset: Dataset,
}

impl Peer {
    /// Voids become the lowest height, since GDAL would take them for numbers.
    pub(crate) fn new(heights_m: &Grid<f32>) -> Self {
        let layout = *heights_m.layout();
        let lowest_m = heights_m.values().iter().copied().fold(f32::INFINITY, f32::min);
        let ground_m = heights_m.map(|height_m| height_m.max(lowest_m));
        let size = (layout.columns, layout.rows);
        let driver = DriverManager::get_driver_by_name("MEM").expect("GDAL has a memory driver");
        let mut dataset =
            driver.create_with_band_type::<f32, _>("", size.0, size.1, 1).expect("memory");
        let mut buffer = Buffer::new(size, ground_m.values().to_vec());
        dataset
            .set_geo_transform(&[0.0, layout.cell_m, 0.0, 0.0, 0.0, -layout.cell_m])
            .expect("set");
        dataset
            .rasterband(1)
            .and_then(|mut band| band.write((0, 0), size, &mut buffer))
            .expect("write");
        let obstacles = Grid::filled(layout, false);
        Self { terrain: Terrain::new(ground_m.clone(), ground_m, obstacles), dataset }
    }

    pub(crate) fn eye(&self, cell: Cell) -> Eye {
        let altitude_m = f64::from(self.terrain.ground_m[cell]) + EYE_HEIGHT_M;
        Eye { at: self.terrain.layout().centre(cell), altitude_m }
    }

    /// Eyes spread evenly over the raster, by the additive recurrence of the plastic number.
    pub(crate) fn spread_eyes(&self, count: usize) -> Vec<Eye> {
        let layout = self.terrain.layout();
        let place = |i: usize, step: f64, cells: usize| {
            ((0.5 + i as f64 * step).fract() * cells as f64) as usize
        };
        let cell = |i| {
            Cell::new(place(i, 0.754_877_7, layout.columns), place(i, 0.569_840_3, layout.rows))
        };
        (0..count).map(|i| self.eye(cell(i))).collect()
    }

    /// `GDALViewshedGenerate` with `gdal_viewshed`'s method, on a flat Earth.
    #[expect(unsafe_code, reason = "the gdal crate does not wrap this function")]
    pub(crate) fn viewshed(&self, eye: Eye) -> Dataset {
        let band = self.dataset.rasterband(1).expect("there is one band");
        let at = eye.at - self.terrain.layout().origin;
        // SAFETY: the band outlives the call, the strings end in NUL, the null pointers are
        // optional arguments, and the result is checked before a `Dataset` takes it over.
        unsafe {
            let result = gdal_sys::GDALViewshedGenerate(
                band.c_rasterband(),
                c"MEM".as_ptr(),
                c"".as_ptr(),
                null_mut(),
                at.x,
                -at.y,
                EYE_HEIGHT_M,
                TARGET_HEIGHT_M,
                1.0,
                0.0,
                0.0,
                -1.0,
                0.0,
                gdal_sys::GDALViewshedMode::GVM_Edge,
                0.0,
                None,
                null_mut(),
                gdal_sys::GDALViewshedOutputType::GVOT_NORMAL,
                null_mut(),
            );
            assert!(!result.is_null());
            Dataset::from_c_dataset(result)
        }
    }

    /// Summed over the eyes: the cells that ray casting sees, and those that we and GDAL get wrong.
    pub(crate) fn agreement(&self, eyes: &[Eye]) -> [usize; 3] {
        let (layout, viewsheds) =
            (self.terrain.layout(), Viewsheds::new(&self.terrain, TARGET_HEIGHT_M));
        let mut totals = [0; 3];
        for &eye in eyes {
            let ours = viewsheds.count(&[eye]);
            let theirs =
                self.viewshed(eye).rasterband(1).and_then(|band| band.read_band_as::<u8>());
            let theirs = theirs.expect("the result can be read");
            assert_eq!(theirs.shape(), (layout.columns, layout.rows));
            for cell in layout.cells() {
                let seen = self.terrain.eye_sees(eye, layout.centre(cell), TARGET_HEIGHT_M);
                totals[0] += usize::from(seen);
                totals[1] += usize::from(seen != (ours[cell] == 1));
                totals[2] += usize::from(seen != (theirs.data()[layout.index(cell)] == 1));
            }
        }
        totals
    }
}
