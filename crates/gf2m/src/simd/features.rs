//! What an x86-64 CPU and its operating system offer, and which back ends that allows.

use crate::Backend;

// These rely on `cpufeatures` 0.3.2 or later. It reports AVX2 where the system saves the 256-bit
// registers, and AVX-512 where it saves the 512-bit and mask registers. It reports GFNI from the
// CPU's bit alone, as it must: Intel's desktop chips since Alder Lake have GFNI without AVX-512.
cpufeatures::new!(avx2, "avx2");
cpufeatures::new!(gfni, "gfni");
cpufeatures::new!(avx512, "avx512f", "avx512bw", "avx512vl", "avx512vbmi");

/// The instructions that may be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Features {
    avx2: bool,
    gfni: bool,
    /// AVX-512 F, BW, VL and VBMI, all four.
    avx512: bool,
}

impl Features {
    /// Those of this machine.
    pub fn detect() -> Features {
        Features { avx2: avx2::get(), gfni: gfni::get(), avx512: avx512::get() }
    }

    /// Whether they cover the `#[target_feature]` list of an x86-64 back end.
    pub fn allow(self, backend: Backend) -> bool {
        match backend {
            Backend::Avx2 => self.avx2,
            Backend::Avx2Gfni => self.avx2 && self.gfni,
            Backend::Avx512Gfni => self.avx2 && self.gfni && self.avx512,
            _ => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::is_x86_feature_detected as detected;

    use super::*;
    use crate::backend::ALL;

    #[test]
    fn each_combination_gets_the_fastest_back_end_that_it_can_run() {
        for (cpu, [avx2, gfni, avx512], fastest) in [
            ("Nehalem", [false, false, false], None),
            ("Tremont", [false, true, false], None),
            ("Haswell, Zen 3", [true, false, false], Some(Backend::Avx2)),
            ("Cannon Lake", [true, false, true], Some(Backend::Avx2)),
            ("Alder Lake", [true, true, false], Some(Backend::Avx2Gfni)),
            ("Ice Lake, Zen 4", [true, true, true], Some(Backend::Avx512Gfni)),
            ("a hypervisor that hides AVX2", [false, true, true], None),
            ("a hypervisor that hides AVX2 and GFNI", [false, false, true], None),
        ] {
            let features = Features { avx2, gfni, avx512 };
            let chosen = ALL.iter().copied().rfind(|&backend| features.allow(backend));
            assert_eq!(chosen, fastest, "{cpu}");
        }
    }

    #[test]
    fn detection_agrees_with_the_standard_library() {
        let avx512 = detected!("avx512f")
            && detected!("avx512bw")
            && detected!("avx512vl")
            && detected!("avx512vbmi");
        let expected = Features { avx2: detected!("avx2"), gfni: detected!("gfni"), avx512 };
        assert_eq!(Features::detect(), expected);
    }
}
