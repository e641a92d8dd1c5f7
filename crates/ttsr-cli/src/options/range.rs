//! The values that a number may take. NaN and infinity are in no range.

/// Larger numbers could overflow the scores, which `summary.json` could then not hold.
const LARGEST: f64 = 1e100;

#[derive(Clone, Copy)]
pub(super) enum Range {
    Positive,
    NotNegative,
    /// From 0 to 1.
    Share,
    /// A share that a gate compares with.
    Gate,
    /// Above 0, and at most 1.
    PositiveShare,
    Between(f64, f64),
}

impl Range {
    /// The error names the option as its flag does.
    pub fn check(self, name: &str, value: f64) -> Result<(), String> {
        let (holds, rule) = match self {
            Self::Positive | Self::NotNegative if value > LARGEST => {
                (false, format!("at most {LARGEST:e}"))
            }
            Self::Positive => (value > 0.0, "positive".to_owned()),
            Self::NotNegative => (value >= 0.0, "zero or more".to_owned()),
            Self::Share => ((0.0..=1.0).contains(&value), "from 0 to 1".to_owned()),
            Self::Gate => {
                ((0.0..=1.0).contains(&value), "from 0 to 1, like all gate thresholds".to_owned())
            }
            Self::PositiveShare => {
                (value > 0.0 && value <= 1.0, "above 0 and at most 1".to_owned())
            }
            Self::Between(least, most) => {
                ((least..=most).contains(&value), format!("from {least} to {most}"))
            }
        };
        let shown = if value.abs() < 1e15 { value.to_string() } else { format!("{value:e}") };
        if holds {
            Ok(())
        } else {
            Err(format!("{} must be {rule}, not {shown}", name.replace('_', "-")))
        }
    }
}
