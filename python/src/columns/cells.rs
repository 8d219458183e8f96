//! The text of a column's values, whatever its type and encoding.

use std::fmt::Write;
use std::ops::Range;

use arrow_array::cast::AsArray;
use arrow_array::types::{
    ArrowTemporalType, Date32Type, Decimal128Type, Float32Type, Float64Type, TimestampMicrosecondType,
    TimestampMillisecondType, TimestampNanosecondType, TimestampSecondType,
};
use arrow_array::{Array, PrimitiveArray, downcast_dictionary_array, downcast_integer_array};
use arrow_schema::{DataType, TimeUnit};
use bumpalo::Bump;
use bumpalo::collections::String as BumpString;

fn decoded(encoded: &DataType) -> &DataType {
    if let DataType::Dictionary(_, values) = encoded { values } else { encoded }
}

fn item_type(list: &DataType) -> Option<&DataType> {
    use DataType::{FixedSizeList, LargeList, LargeListView, List, ListView};
    match decoded(list) {
        List(item) | LargeList(item) | FixedSizeList(item, _) | ListView(item) | LargeListView(item) => {
            Some(item.data_type())
        }
        _ => None,
    }
}

pub fn is_list(column: &DataType) -> bool {
    item_type(column).is_some()
}

/// The type of a column's values, or of the items of its lists.
pub fn leaf_type(column: &DataType) -> &DataType {
    decoded(item_type(column).unwrap_or(column))
}

/// Libraries give the null type to a column that has only nulls.
pub fn is_string(leaf: &DataType) -> bool {
    matches!(leaf, DataType::Utf8 | DataType::LargeUtf8 | DataType::Utf8View | DataType::Null)
}

pub fn has_text(leaf: &DataType) -> bool {
    use DataType::{Boolean, Date32, Decimal128, Float32, Float64, Timestamp};
    is_string(leaf)
        || leaf.is_integer()
        || matches!(leaf, Boolean | Float32 | Float64 | Decimal128(..) | Date32 | Timestamp(..))
}

/// The values in some rows of a column. Rows count from the first of these.
pub struct Cells<'a> {
    leaf: &'a dyn Array,
    /// A row, and the position in `leaf` of one of its values. In a dictionary column, that is its entry.
    pub places: Vec<(usize, usize)>,
    pub empty_lists: Vec<usize>,
    /// The rows with a null inside a list, or with a position that leads nowhere.
    pub flawed: Vec<usize>,
}

impl<'a> Cells<'a> {
    pub fn new(column: &'a dyn Array, rows: Range<usize>) -> Self {
        let places = match column.nulls() {
            Some(nulls) => {
                nulls.slice(rows.start, rows.len()).valid_indices().map(|it| (it, rows.start + it)).collect()
            }
            None => rows.enumerate().collect(),
        };
        let mut cells = Self { leaf: column, places, empty_lists: Vec::new(), flawed: Vec::new() };
        if column.data_type().is_null() {
            cells.places.clear();
        }
        cells.enter_dictionary(false);
        if cells.enter_lists() {
            cells.enter_dictionary(true);
        }
        cells
    }

    fn enter_dictionary(&mut self, is_in_list: bool) {
        let array = self.leaf;
        downcast_dictionary_array!(
            array => {
                self.places.iter_mut().for_each(|(_, at)| *at = array.key(*at).unwrap_or(usize::MAX));
                self.enter(array.values(), is_in_list);
            },
            _ => {}
        );
    }

    fn enter_lists(&mut self) -> bool {
        let array = self.leaf;
        let span = |start: i64, length: i64| start as usize..start.saturating_add(length) as usize;
        if let Some(lists) = array.as_list_opt::<i32>() {
            self.expand(lists.values(), |at| span(lists.value_offsets()[at].into(), lists.value_length(at).into()));
        } else if let Some(lists) = array.as_list_opt::<i64>() {
            self.expand(lists.values(), |at| span(lists.value_offsets()[at], lists.value_length(at)));
        } else if let Some(lists) = array.as_list_view_opt::<i32>() {
            self.expand(lists.values(), |at| span(lists.value_offset(at).into(), lists.value_size(at).into()));
        } else if let Some(lists) = array.as_list_view_opt::<i64>() {
            self.expand(lists.values(), |at| span(lists.value_offset(at), lists.value_size(at)));
        } else if let Some(lists) = array.as_fixed_size_list_opt() {
            let length = i64::from(lists.value_length());
            self.expand(lists.values(), |at| span(at as i64 * length, length));
        } else {
            return false;
        }
        true
    }

    fn expand(&mut self, items: &'a dyn Array, span: impl Fn(usize) -> Range<usize>) {
        for (row, at) in std::mem::take(&mut self.places) {
            match span(at) {
                span if span.is_empty() => self.empty_lists.push(row),
                span if span.end > items.len() => self.flawed.push(row),
                span => self.places.extend(span.map(|at| (row, at))),
            }
        }
        self.enter(items, true);
    }

    /// Drops the places at which `inner` has no value.
    fn enter(&mut self, inner: &'a dyn Array, is_in_list: bool) {
        let (length, nulls, is_all_null) = (inner.len(), inner.nulls(), inner.data_type().is_null());
        self.leaf = inner;
        self.places.retain(|&(row, at)| {
            let has_value = at < length && !is_all_null && nulls.is_none_or(|nulls| nulls.is_valid(at));
            if !has_value && (is_in_list || at >= length) {
                self.flawed.push(row);
            }
            has_value
        });
    }

    /// Gives `take` each value with its row, in order. Strings are borrowed, and the rest is printed into `arena`.
    #[inline]
    pub fn each(&self, arena: &'a Bump, mut take: impl FnMut(usize, &'a str)) {
        let (leaf, places) = (self.leaf, self.places.iter().copied());
        if let Some(texts) = leaf.as_string_opt::<i32>() {
            places.for_each(|(row, at)| take(row, texts.value(at)));
        } else if let Some(texts) = leaf.as_string_opt::<i64>() {
            places.for_each(|(row, at)| take(row, texts.value(at)));
        } else if let Some(texts) = leaf.as_string_view_opt() {
            places.for_each(|(row, at)| take(row, texts.value(at)));
        } else if let Some(flags) = leaf.as_boolean_opt() {
            places.for_each(|(row, at)| take(row, if flags.value(at) { "true" } else { "false" }));
        } else {
            places.for_each(|(row, at)| take(row, printed(leaf, at, arena)));
        }
    }
}

/// A value of an array of strings.
pub fn string_at(array: &dyn Array, at: usize) -> Option<&str> {
    let array = Some(array).filter(|array| array.is_valid(at))?;
    (array.as_string_opt::<i32>().map(|texts| texts.value(at)))
        .or_else(|| array.as_string_opt::<i64>().map(|texts| texts.value(at)))
        .or_else(|| array.as_string_view_opt().map(|texts| texts.value(at)))
}

fn printed<'a>(array: &dyn Array, at: usize, arena: &'a Bump) -> &'a str {
    let mut text = BumpString::with_capacity_in(32, arena);
    // Writing to a string cannot fail.
    _ = downcast_integer_array!(
        array => write!(text, "{}", array.value(at)),
        DataType::Float32 => write!(text, "{}", array.as_primitive::<Float32Type>().value(at)),
        DataType::Float64 => write!(text, "{}", array.as_primitive::<Float64Type>().value(at)),
        DataType::Decimal128(..) => text.write_str(&array.as_primitive::<Decimal128Type>().value_as_string(at)),
        DataType::Date32 => match array.as_primitive::<Date32Type>().value_as_date(at) {
            Some(date) => write!(text, "{date:?}"),
            None => text.write_str(NO_TIME),
        },
        DataType::Timestamp(unit, _) => match unit {
            TimeUnit::Second => time::<TimestampSecondType>(array.as_primitive(), at, &mut text),
            TimeUnit::Millisecond => time::<TimestampMillisecondType>(array.as_primitive(), at, &mut text),
            TimeUnit::Microsecond => time::<TimestampMicrosecondType>(array.as_primitive(), at, &mut text),
            TimeUnit::Nanosecond => time::<TimestampNanosecondType>(array.as_primitive(), at, &mut text),
        },
        _ => Ok(())
    );
    text.into_bump_str()
}

/// The engine treats this as it does any value that is not a time.
const NO_TIME: &str = "out of range";

/// Arrow counts from the epoch in UTC, whatever zone the column is shown in.
fn time<T: ArrowTemporalType<Native = i64>>(
    times: &PrimitiveArray<T>,
    at: usize,
    text: &mut BumpString,
) -> std::fmt::Result {
    match times.value_as_datetime(at) {
        Some(time) => write!(text, "{time:?}Z"),
        None => text.write_str(NO_TIME),
    }
}
