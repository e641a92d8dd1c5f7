//! Dates and times of day, as far as is needed to tell them from names.

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const LONGEST: usize = 48;

/// Such as `2024-05-01T08:00`, `1/5/2024 8:00`, `08:00:00`, `1-Mar` or `Wed, 1 May 2024 08:00`.
pub(crate) fn is_date(text: &str) -> bool {
    if text.len() > LONGEST || !text.bytes().any(|byte| b"-/.: ".contains(&byte)) {
        return false;
    }
    let first = text.split([' ', 'T']).next().unwrap_or_default();
    let number =
        |part: &str| part.parse::<u32>().ok().filter(|_| part.len() <= 4 && !part.starts_with('+'));
    let numbers = |mark: char| {
        first.split(mark).map(number).collect::<Option<Vec<u32>>>().unwrap_or_default()
    };
    let is_day = |mark: char| match numbers(mark)[..] {
        [1800..=2100, 1..=12, 1..=31] | [1..=31, 1..=31, 1800..=2100] => true,
        [1..=31, 1..=31, ..100] => mark == '/',
        _ => false,
    };
    let is_clock = matches!(numbers(':')[..], [..24, ..60] | [..24, ..60, ..60])
        && first.ends_with(|c: char| c.is_ascii_digit())
        && first.split(':').skip(1).all(|part| part.len() == 2);
    let words = || text.split([' ', '-', ',']);
    let is_month = |word: &str| MONTHS.iter().any(|month| month.eq_ignore_ascii_case(word));
    let has_month = words().any(is_month) && words().any(|word| number(word).is_some());
    ['-', '/', '.'].into_iter().any(is_day) || is_clock || has_month
}
