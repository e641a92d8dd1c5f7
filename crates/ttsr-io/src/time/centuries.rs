//! The centuries of years that have two digits.

use std::collections::BTreeSet;

use chrono::Datelike;

use super::stamps::Cells;
use super::zones::Moment;

/// The latest year lies before this one.
const HORIZON: i32 = 2050;

/// If no cell has its whole year, moves the dates into the shortest run of years that holds them all.
/// Returns its first and its last.
pub(super) fn settle_centuries(cells: &Cells, moments: &mut [Moment<'_>]) -> Option<[i32; 2]> {
    let is_whole =
        |(cell, moment): (&str, &Moment<'_>)| cell.contains(&moment.wall.year().to_string());
    if cells.iter().zip(moments.iter()).any(is_whole) {
        return None;
    }
    let years: BTreeSet<i32> = moments.iter().map(|moment| moment.wall.year() % 100).collect();
    let next = |year: i32| {
        years.range(year + 1..).next().copied().or(years.first().map(|first| first + 100))
    };
    let before_gap =
        years.iter().copied().max_by_key(|&year| next(year).map(|next| next - year))?;
    let up_to = |last: i32, year: i32| last - (last - year).rem_euclid(100);
    let last = up_to(HORIZON - 1, before_gap);
    for moment in moments {
        moment.wall = moment.wall.with_year(up_to(last, moment.wall.year())).unwrap_or(moment.wall);
    }
    Some([up_to(last, next(before_gap)?), last])
}
