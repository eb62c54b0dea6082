//! Dates and times. A stamp counts seconds since 1970 began, and an offset counts seconds west of Greenwich.

use super::arguments::{integer, one_of, outside, text, word, wrong};
use super::entry::{TableEntry, effect};
use super::text::{atom_of, deliver};
use crate::engine::Engine;
use crate::platform::clock::local_time_zone;
use crate::prolog::Quotes;
use crate::term::{Cell, Fallible, Fault, Tag, View, sym};
use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::fmt::strtime;
use jiff::tz::Offset;

pub const TABLE: &[TableEntry] = &[
    effect("stamp_date_time", 3).on_engine(stamp_date_time),
    effect("date_time_stamp", 2).on_engine(date_time_stamp),
    effect("$time_text", 3).on_engine(|engine, a| {
        let moment = match engine.heap.number(a[1]) {
            Some(stamp) => Moment::local(stamp.to_float())?,
            None => Moment::of_date(engine, a[1])?,
        };
        deliver(engine, Quotes::String, &moment.formatted(engine, &text(engine, a[0])?)?, a[2])
    }),
];

const DAY: f64 = 86400.0;

/// A time, and the zone that it is seen from.
struct Moment {
    stamp: f64,
    west: i64,
    zone: Option<String>,
    is_summer: Option<bool>,
}

/// The calendar reaches from the year -9999 to 9999.
fn in_range<T, E>(value: Result<T, E>) -> Fallible<T> {
    Ok(value.map_err(|_| Fault::Representation("time"))?)
}

fn whole_second(stamp: f64) -> Fallible<Timestamp> {
    in_range(Timestamp::from_second(if stamp.is_nan() { i64::MAX } else { stamp.floor() as i64 }))
}

fn seconds(engine: &Engine, argument: Cell) -> Fallible<f64> {
    let argument = engine.heap.resolve(argument);
    engine.heap.number(argument).map_or_else(|| wrong("float", argument), |number| Ok(number.to_float()))
}

impl Moment {
    fn local(stamp: f64) -> Fallible<Moment> {
        let zone = local_time_zone();
        let own = zone.to_offset_info(whole_second(stamp)?);
        let west = -i64::from(own.offset().seconds());
        Ok(Moment { stamp, west, zone: Some(own.abbreviation().to_owned()), is_summer: Some(own.dst().is_dst()) })
    }

    /// Reads `date/3` or `date/9`, whose fields may overflow into one another. Without an offset it is local time.
    fn of_date(engine: &Engine, date: Cell) -> Fallible<Moment> {
        let fields = match engine.heap.view(date) {
            View::Compound(name, fields) if engine.symbols().name(name) == "date" && matches!(fields.len(), 3 | 9) => {
                fields
            }
            _ => return wrong("time", date),
        };
        let whole = |at: usize| fields.get(at).map_or(Ok(0), |&field| integer(&engine.heap, field));
        let (year, month) = (whole(0)?, whole(1)? - 1);
        let year = in_range(i16::try_from(year + month.div_euclid(12)))?;
        let first = in_range(Date::new(year, month.rem_euclid(12) as i8 + 1, 1))?;
        let clock = in_range(Offset::UTC.to_timestamp(first.at(0, 0, 0, 0)))?.as_second() as f64
            + (whole(2)? - 1) as f64 * DAY
            + whole(3)? as f64 * 3600.0
            + whole(4)? as f64 * 60.0
            + fields.get(5).map_or(Ok(0.0), |&field| seconds(engine, field))?;
        if fields.get(6).is_some_and(|&offset| !engine.heap.resolve(offset).is_var()) {
            let zone = word(engine, fields[7]).ok().filter(|&zone| zone != "-").map(str::to_owned);
            return Ok(Moment { stamp: clock + whole(6)? as f64, west: whole(6)?, zone, is_summer: None });
        }
        let found = in_range(local_time_zone().to_timestamp(Offset::UTC.to_datetime(whole_second(clock)?)))?;
        Moment::local(found.as_second() as f64 + (clock - clock.floor()))
    }

    /// What a calendar and a clock in its zone show, to the second.
    fn civil(&self) -> Fallible<DateTime> {
        Ok(Offset::UTC.to_datetime(whole_second(self.stamp.floor() - self.west as f64)?))
    }

    fn fraction(&self) -> f64 {
        self.stamp - self.stamp.floor()
    }

    /// The last three fields of `date/9`.
    fn zone_fields(&self, engine: &Engine) -> [Cell; 3] {
        let unknown = Cell::atom(sym::MINUS);
        let zone = self.zone.as_ref().map_or(unknown, |zone| atom_of(engine, zone));
        [Cell::int(self.west), zone, self.is_summer.map_or(unknown, Cell::bool)]
    }

    fn formatted(&self, engine: &Engine, mut template: &str) -> Fallible<String> {
        let (civil, mut out) = (self.civil()?, String::new());
        while let Some((plain, rest)) = template.split_once('%') {
            out += plain;
            let is_prefix = |byte: &u8| byte.is_ascii_digit() || *byte == b':';
            let (prefix, rest) = rest.split_at(rest.bytes().take_while(is_prefix).count());
            let letter = &rest[..rest.chars().next().map_or(0, char::len_utf8)];
            template = &rest[letter.len()..];
            out += &match letter {
                "c" | "+" => self.formatted(engine, "%a %b %e %T %Y")?,
                "F" => self.formatted(engine, "%Y-%m-%d")?,
                "x" => self.formatted(engine, "%D")?,
                "X" => self.formatted(engine, "%T")?,
                "r" => self.formatted(engine, "%I:%M:%S %p")?,
                "Y" => civil.year().to_string(),
                "G" => civil.date().iso_week_date().year().to_string(),
                "D" => self.formatted(engine, "%m/%d/%y")?,
                "y" => format!("{:02}", civil.year().rem_euclid(100)),
                "g" => format!("{:02}", civil.date().iso_week_date().year().rem_euclid(100)),
                "s" => self.stamp.floor().to_string(),
                "f" => {
                    let digits = prefix.parse::<u8>().map_or(6, usize::from);
                    format!("{:.digits$}", self.fraction()).get(2..).unwrap_or_default().to_owned()
                }
                "z" => {
                    let (sign, minutes) = (if self.west > 0 { '-' } else { '+' }, self.west.abs() / 60);
                    format!("{sign}{:02}{}{:02}", minutes / 60, if prefix == ":" { ":" } else { "" }, minutes % 60)
                }
                "Z" => self.zone.clone().or(Moment::local(self.stamp)?.zone).unwrap_or_default(),
                _ if letter.parse().is_ok_and(|letter: char| "aAbBCdehHIjklmMnpPRStTuUVwW%".contains(letter)) => {
                    in_range(strtime::format(format!("%{letter}"), civil))?
                }
                _ => return Fault::Existence("format", atom_of(engine, &format!("%{letter}"))).into(),
            };
        }
        Ok(out + template)
    }
}

fn stamp_date_time(engine: &mut Engine, a: &[Cell]) -> Fallible<bool> {
    let stamp = seconds(engine, a[0])?;
    let moment = match one_of(engine, a[2], &["local", "UTC"]) {
        Some("local") => Moment::local(stamp)?,
        Some(zone) => Moment { stamp, west: 0, zone: Some(zone.to_owned()), is_summer: None },
        None if a[2].is(Tag::Int) => Moment { stamp, west: a[2].as_int(), zone: None, is_summer: None },
        None => return outside("timezone", a[2]),
    };
    let civil = moment.civil()?;
    let mut fields = vec![Cell::int(civil.year().into())];
    fields.extend([civil.month(), civil.day(), civil.hour(), civil.minute()].map(|field| Cell::int(field.into())));
    fields.push(engine.heap.float(f64::from(civil.second()) + (moment.fraction() * 1e9).floor() / 1e9));
    fields.extend(moment.zone_fields(engine));
    let date = engine.heap.compound(engine.symbols().intern("date"), &fields);
    Ok(engine.unify(a[1], date))
}

fn date_time_stamp(engine: &mut Engine, a: &[Cell]) -> Fallible<bool> {
    let moment = Moment::of_date(engine, a[0])?;
    if let &[_, _, _, _, _, _, offset, zone, is_summer] = engine.heap.arguments(a[0])
        && engine.heap.resolve(offset).is_var()
    {
        for (field, value) in [offset, zone, is_summer].into_iter().zip(moment.zone_fields(engine)) {
            if engine.heap.resolve(field).is_var() && !engine.unify(field, value) {
                return Ok(false);
            }
        }
    }
    let stamp = engine.heap.float(moment.stamp);
    Ok(engine.unify(a[1], stamp))
}
