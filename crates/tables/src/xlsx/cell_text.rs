//! Converting the value of a workbook's cell to text.

use std::borrow::Cow;

use calamine::{DataRef, ExcelDateTime};

/// `format` is the cell's number format. It is used only to restore leading zeros, which matter in
/// identifiers and postcodes.
pub(super) fn cell_text<'a>(value: &'a DataRef, format: &str) -> Cow<'a, str> {
    match value {
        DataRef::Empty => "".into(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.into()
        }
        DataRef::Bool(true) => "TRUE".into(),
        DataRef::Bool(false) => "FALSE".into(),
        DataRef::Int(number) => number_text(*number as f64, format).into(),
        DataRef::Float(number) => number_text(*number, format).into(),
        DataRef::DateTime(time) => time_text(time).into(),
        DataRef::Error(error) => error.to_string().into(),
    }
}

fn number_text(number: f64, format: &str) -> String {
    if number.fract() == 0.0 {
        let is_padded = format.bytes().all(|byte| byte == b'0');
        let digits = if is_padded { format.len().min(255) } else { 0 };
        return format!("{number:0digits$}");
    }
    // Excel shows 15 digits, which hides floating-point rounding errors.
    let rounded = format!("{number:.14e}").parse().unwrap_or(number);
    rounded.to_string()
}

/// ISO 8601 with a space instead of the `T`, which spreadsheets parse in any locale.
fn time_text(time: &ExcelDateTime) -> String {
    const SECONDS_IN_DAY: f64 = 86_400.0;
    let days = time.as_f64();
    if time.is_duration() || days < 1.0 {
        let seconds = (days.abs() * SECONDS_IN_DAY).round() as u64;
        let sign = if days < 0.0 { "-" } else { "" };
        let (hours, minutes) = (seconds / 3600, seconds / 60 % 60);
        return format!("{sign}{hours:02}:{minutes:02}:{:02}", seconds % 60);
    }
    let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
    let date = format!("{year:04}-{month:02}-{day:02}");
    match (hour, minute, second, milli) {
        (0, 0, 0, 0) => date,
        (.., 0) => format!("{date} {hour:02}:{minute:02}:{second:02}"),
        _ => format!("{date} {hour:02}:{minute:02}:{second:02}.{milli:03}"),
    }
}
