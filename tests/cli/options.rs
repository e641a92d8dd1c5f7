//! Options are checked before any work, and recorded as they were used.

use super::*;

#[test]
fn no_number_may_be_nan_infinite_or_negative() {
    let sandbox = Sandbox::new();
    let options = serde_json::to_value(ttsr::Options::default()).unwrap();
    let parameters = options["parameters"].as_object().unwrap().iter();
    let reals = parameters.filter(|(_, value)| value.is_f64() || value[0].is_f64());
    let flags: Vec<_> = reals.map(|(name, _)| name.replace('_', "-")).collect();
    assert!(flags.len() > 15);
    for flag in flags.iter().map(String::as_str).chain(["effort"]) {
        for value in ["nan", "inf", "-inf", "-1", "1e308"] {
            // The file is missing, so this error must come before any reading.
            sandbox.fails(&format!("detect missing.csv -o out --{flag}={value}"), 2, flag);
        }
    }
    for flags in ["--gate-rank 2", "--kmeans-starts 0", "--dimensions 0", "--svd-iterations 0"] {
        sandbox.fails(&format!("detect missing.csv -o out {flags}"), 2, "must be");
    }
    assert!(!sandbox.path("out").exists());
}

#[test]
fn baselines_use_the_svd_settings_that_they_record() {
    let sandbox = Sandbox::new();
    for method in ["bimod-rp", "bimod-edge"] {
        let line = format!("detect office.csv -k 3 --method {method}");
        let plain = sandbox.json(&line);
        assert_eq!(at(&plain, "/options/parameters/svd_tolerance"), 1e-4);
        assert!(at(&plain, "/solvers/0/residual") <= 1e-4);
        let brief = sandbox.json(&format!("{line} --svd-iterations 2"));
        assert_eq!(at(&brief, "/solvers/0/iterations"), 2.0);
        let loose = sandbox.json(&format!("{line} --svd-tolerance 0.5"));
        assert!(at(&loose, "/solvers/0/iterations") < at(&plain, "/solvers/0/iterations"));
    }
}
