//! The cases in tests/conformance, which tests/conformance.pl runs.

use crate::support::{ROOT, run};

#[test]
fn every_case_holds() {
    for entry in std::fs::read_dir(format!("{ROOT}/tests/conformance")).unwrap() {
        let goal = format!("run('{}')", entry.unwrap().path().display());
        for setting in [
            "-j 1",
            "-j 1 --stress collector",
            "-j 3 --stress sharing",
            "-j 1 --stress native",
            "-j 1 --stress profiles",
        ] {
            let folder = tempfile::tempdir().unwrap();
            let harness = format!("{ROOT}/tests/conformance.pl");
            let arguments: Vec<_> = setting.split(' ').chain([&harness, "-g", &goal]).collect();
            let (failures, status) = run(folder.path(), &arguments, "");
            assert!(failures.is_empty() && status == 0, "{goal} with {setting}:\n{failures}");
        }
    }
}
