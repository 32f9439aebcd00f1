//! Linear interpolation of a row of samples at evenly spaced positions, a vector at a time.
//!
//! Neighbouring lanes read neighbouring samples, so two loads and a permutation do the work of a
//! gather, which is many times slower.

use pulp::Simd;

/// Positions are fixed-point numbers with as many fraction bits as an `f32` has.
const FRACTION_BITS: u32 = 23;

/// The fixed-point number 1.
pub(super) const ONE: i64 = 1 << FRACTION_BITS;

/// The most lanes that any instruction set has.
pub(super) const MOST_LANES: usize = 16;

/// An instruction set that can look up lanes in a vector.
pub(super) trait Lanes: Simd {
    /// `table[index % lanes]` for each lane.
    fn pick(self, table: Self::f32s, index: Self::u32s) -> Self::f32s;

    /// `a * b + c`, fused only where the hardware is known to do it.
    #[inline(always)]
    fn multiply_add(self, a: Self::f32s, b: Self::f32s, c: Self::f32s) -> Self::f32s {
        self.mul_add_f32s(a, b, c)
    }

    /// [`Self::pick`] from a table of two vectors.
    #[inline(always)]
    fn pick_of_two(self, table: [Self::f32s; 2], index: Self::u32s) -> Self::f32s {
        let in_first = self.less_than_i32s(
            self.transmute_i32s_u32s(index),
            self.splat_i32s(Self::F32_LANES as i32),
        );
        self.select_f32s(in_first, self.pick(table[0], index), self.pick(table[1], index))
    }
}

/// One plain lane, for any processor.
impl Lanes for pulp::Scalar {
    #[inline(always)]
    fn pick(self, table: f32, _: u32) -> f32 {
        table
    }

    #[inline(always)]
    fn multiply_add(self, a: f32, b: f32, c: f32) -> f32 {
        a * b + c
    }
}

#[cfg(target_arch = "x86_64")]
impl Lanes for pulp::x86::V3 {
    #[inline(always)]
    fn pick(self, table: Self::f32s, index: Self::u32s) -> Self::f32s {
        use bytemuck::cast;
        cast(self.avx2._mm256_permutevar8x32_ps(cast(table), cast(index)))
    }
}

#[cfg(target_arch = "x86_64")]
impl Lanes for pulp::x86::V4 {
    #[inline(always)]
    fn pick(self, table: Self::f32s, index: Self::u32s) -> Self::f32s {
        use bytemuck::cast;
        cast(self.avx512f._mm512_permutexvar_ps(cast(index), cast(table)))
    }

    #[inline(always)]
    fn pick_of_two(self, table: [Self::f32s; 2], index: Self::u32s) -> Self::f32s {
        use bytemuck::cast;
        cast(self.avx512f._mm512_permutex2var_ps(cast(table[0]), cast(index), cast(table[1])))
    }
}

/// The first vector's worth of values.
#[inline(always)]
pub(super) fn load<S: Simd>(values: &[f32]) -> S::f32s {
    S::as_simd_f32s(&values[..S::F32_LANES]).0[0]
}

/// 0, 1, 2 and so on.
#[inline(always)]
pub(super) fn lane_numbers<S: Simd>() -> S::u32s {
    let numbers: [u32; MOST_LANES] = std::array::from_fn(|lane| lane as u32);
    S::as_simd_u32s(&numbers).0[0]
}

/// Walks along a row of samples in even strides.
pub(super) struct Resampler<'a, S: Lanes> {
    simd: S,
    samples: &'a [f32],
    position: i64,
    stride: i64,
    lane_offsets: S::u32s,
}

impl<'a, S: Lanes> Resampler<'a, S> {
    /// Starts at `position`. The samples must go on for two vectors and one beyond the last read.
    #[inline(always)]
    pub(super) fn new(simd: S, samples: &'a [f32], position: i64, stride: i64) -> Self {
        let lane_offsets = simd.mul_u32s(lane_numbers::<S>(), simd.splat_u32s(stride as u32));
        Self { simd, samples, position, stride, lane_offsets }
    }

    /// The next vector of values, for a stride of at most 1.
    #[inline(always)]
    pub(super) fn next_dense(&mut self) -> S::f32s {
        let (window, index, weight) = self.advance(S::F32_LANES + 1);
        let left = self.simd.pick(load::<S>(window), index);
        let right = self.simd.pick(load::<S>(&window[1..]), index);
        self.simd.multiply_add(weight, self.simd.sub_f32s(right, left), left)
    }

    /// The next vector of values, for a stride of at most 2.
    #[inline(always)]
    pub(super) fn next_sparse(&mut self) -> S::f32s {
        let simd = self.simd;
        let (window, index, weight) = self.advance(2 * S::F32_LANES + 1);
        let left = simd.pick_of_two([load::<S>(window), load::<S>(&window[S::F32_LANES..])], index);
        let right = simd
            .pick_of_two([load::<S>(&window[1..]), load::<S>(&window[S::F32_LANES + 1..])], index);
        simd.multiply_add(weight, simd.sub_f32s(right, left), left)
    }

    /// The samples under the next vector; each lane's index in them; and how far past it it lies.
    #[inline(always)]
    fn advance(&mut self, samples: usize) -> (&'a [f32], S::u32s, S::f32s) {
        let simd = self.simd;
        let first = (self.position >> FRACTION_BITS) as usize;
        let fraction = simd.splat_u32s((self.position & (ONE - 1)) as u32);
        self.position += self.stride * S::F32_LANES as i64;

        let positions = simd.add_u32s(fraction, self.lane_offsets);
        let index = simd.wrapping_dyn_shr_u32s(positions, simd.splat_u32s(FRACTION_BITS));
        // Under the exponent of 1.0, the fraction bits are the number 1 + fraction.
        let mantissa = simd.and_u32s(positions, simd.splat_u32s(ONE as u32 - 1));
        let one_plus = simd.or_u32s(mantissa, simd.splat_u32s(1.0_f32.to_bits()));
        let weight = simd.sub_f32s(simd.transmute_f32s_u32s(one_plus), simd.splat_f32s(1.0));
        (&self.samples[first..first + samples], index, weight)
    }
}
