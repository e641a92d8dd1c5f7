//! Pools built so that one rule decides.

use ttsr_select::*;

fn entry(dc: f64, secondary: f64) -> Entry {
    Entry { scores: Scores::new(dc, secondary, secondary), strict: false }
}

/// 21 candidates, so ranks step by 0.05. The favourite has the best secondary scores.
fn pool(dc: impl Fn(usize) -> f64, favourite: usize, strict: bool) -> Vec<Entry> {
    let mut pool: Vec<_> = (0..=20).map(|at| entry(dc(at), 0.0)).collect();
    pool[favourite] = Entry { strict, ..entry(dc(favourite), 1.0) };
    pool
}

fn winner(pool: &[Entry]) -> usize {
    select(pool, &SelectParams::default()).unwrap().winner
}

#[test]
fn the_rank_gate_decides_when_scores_are_far_apart() {
    let steep = |at| 2f64.powi(at as i32);
    assert_eq!(winner(&pool(steep, 17, false)), 17);
    assert_eq!(winner(&pool(steep, 16, false)), 20);
    assert_eq!(winner(&pool(steep, 19, true)), 19);
    assert_eq!(winner(&pool(steep, 18, true)), 20);
}

#[test]
fn the_score_gate_decides_when_scores_are_close() {
    // The quantiles are 0 and 100, and candidate 10 has 95.5.
    let flat = |at| if at < 5 { 0.0 } else { 90.5 + at as f64 / 2.0 };
    assert_eq!(winner(&pool(flat, 10, false)), 10);
    assert_eq!(winner(&pool(flat, 6, false)), 20);
    assert_eq!(winner(&pool(flat, 10, true)), 20);
    assert_eq!(winner(&pool(flat, 14, true)), 14);
    let verdict = select(&pool(flat, 10, false), &SelectParams::default()).unwrap().verdicts[10];
    assert!(
        (verdict.normalised - 0.955).abs() < 1e-9
            && (verdict.total - (0.45 * 0.5 + 0.75)).abs() < 1e-12
    );
}

#[test]
fn the_penalty_overturns_a_small_lead() {
    let mut pool: Vec<_> = (0..=20).map(|at| entry(at as f64, at as f64)).collect();
    pool[20].strict = true;
    assert_eq!(winner(&pool), 19);
    let mut params = SelectParams::default();
    params.penalty = 0.05;
    assert_eq!(select(&pool, &params).unwrap().winner, 20);
}

#[test]
fn ties_share_a_rank_and_the_earliest_wins() {
    let pool = [entry(1.0, 0.0), entry(5.0, 1.0), entry(5.0 + 1e-13, 1.0)];
    let selection = select(&pool, &SelectParams::default()).unwrap();
    assert_eq!(
        selection.verdicts.iter().map(|verdict| verdict.ranks.dc).collect::<Vec<_>>(),
        [0.0, 0.75, 0.75]
    );
    assert_eq!(selection.winner, 1);
}

#[test]
fn an_empty_gate_falls_back_on_the_best_profile() {
    let mut pool = vec![entry(7.0, 0.0); 30];
    pool[0] = entry(1.0, 9.0);
    let selection = select(&pool, &SelectParams::default()).unwrap();
    assert!(selection.verdicts.iter().all(|verdict| !verdict.eligible));
    assert_eq!(selection.winner, 1);
}

#[test]
fn bad_pools_are_refused() {
    assert!(select(&[], &SelectParams::default()).is_err());
    assert!(select(&[entry(f64::NAN, 0.0)], &SelectParams::default()).is_err());
}
