//! Refuses a page that claims more values than it can hold. The crate would allocate for them, and abort if that fails.

use parquet::basic::Encoding;
use parquet::bloom_filter::Sbbf;
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::{ColumnChunkMetaData, RowGroupMetaData};
use parquet::file::reader::RowGroupReader;
use parquet::record::reader::RowIter;
use parquet::schema::types::Type;

pub struct CheckedGroup<'a>(pub Box<dyn RowGroupReader + 'a>);

impl RowGroupReader for CheckedGroup<'_> {
    fn metadata(&self) -> &RowGroupMetaData {
        self.0.metadata()
    }

    fn num_columns(&self) -> usize {
        self.0.num_columns()
    }

    fn get_column_page_reader(&self, position: usize) -> Result<Box<dyn PageReader>> {
        let (pages, column) = (self.0.get_column_page_reader(position)?, self.metadata().column(position).clone());
        Ok(Box::new(CheckedPages { pages, column }))
    }

    fn get_column_bloom_filter(&self, _: usize) -> Option<&Sbbf> {
        None
    }

    fn get_row_iter(&self, projection: Option<Type>) -> Result<RowIter<'_>> {
        RowIter::from_row_group(projection, self)
    }
}

struct CheckedPages {
    pages: Box<dyn PageReader>,
    column: ColumnChunkMetaData,
}

impl CheckedPages {
    fn can_hold_its_values(&self, page: &Page) -> bool {
        let claimed = u64::from(page.num_values());
        if page.is_dictionary_page() {
            return claimed <= page.buffer().len() as u64;
        }
        // These begin with a list of lengths, and one with another before it, each with a count of its own.
        let lists = match page.encoding() {
            Encoding::DELTA_LENGTH_BYTE_ARRAY => 1,
            Encoding::DELTA_BYTE_ARRAY => 2,
            _ => return true,
        };
        let most = claimed.min(self.column.num_values().try_into().unwrap_or(0));
        let starts = std::iter::successors(self.values(page), |list| DeltaList::read(list)?.rest());
        starts.take(lists).filter_map(DeltaList::read).all(|list| list.count <= most)
    }

    /// What follows the levels of repetition and definition.
    fn values<'p>(&self, page: &'p Page) -> Option<&'p [u8]> {
        match *page {
            Page::DataPage { num_values, rep_level_encoding, def_level_encoding, .. } => {
                let column = self.column.column_descr();
                let levels =
                    [(column.max_rep_level(), rep_level_encoding), (column.max_def_level(), def_level_encoding)];
                levels.into_iter().filter(|(most, _)| *most > 0).try_fold(
                    &page.buffer()[..],
                    |bytes, (most, encoding)| {
                        let length = match encoding {
                            Encoding::RLE => 4 + u64::from(u32::from_le_bytes(*bytes.first_chunk()?)),
                            _ => (u64::from(num_values) * u64::from(most.ilog2() + 1)).div_ceil(8),
                        };
                        after(bytes, length)
                    },
                )
            }
            Page::DataPageV2 { rep_levels_byte_len, def_levels_byte_len, .. } => {
                after(page.buffer(), u64::from(rep_levels_byte_len) + u64::from(def_levels_byte_len))
            }
            Page::DictionaryPage { .. } => None,
        }
    }
}

impl PageReader for CheckedPages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        match self.pages.get_next_page()? {
            Some(page) if !self.can_hold_its_values(&page) => Err(ParquetError::General(format!(
                "a page of the column {} claims more values than it holds",
                self.column.column_path()
            ))),
            page => Ok(page),
        }
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.pages.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.pages.skip_next_page()
    }

    fn at_record_boundary(&mut self) -> Result<bool> {
        self.pages.at_record_boundary()
    }
}

impl Iterator for CheckedPages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Result<Page>> {
        self.get_next_page().transpose()
    }
}

/// Numbers in the encoding `DELTA_BINARY_PACKED`.
struct DeltaList<'a> {
    block_size: u64,
    miniblocks: u64,
    count: u64,
    blocks: &'a [u8],
}

impl<'a> DeltaList<'a> {
    fn read(mut bytes: &'a [u8]) -> Option<Self> {
        let [block_size, miniblocks, count, _first] = [(); 4].map(|()| varint(&mut bytes));
        Some(Self { block_size: block_size?, miniblocks: miniblocks?, count: count?, blocks: bytes })
    }

    /// The bytes after the list. A block has its least delta, the width of each miniblock, and those that are needed.
    fn rest(self) -> Option<&'a [u8]> {
        let (mut bytes, mut left) = (self.blocks, self.count.saturating_sub(1));
        let size = self.block_size.checked_div(self.miniblocks)?;
        while left > 0 {
            varint(&mut bytes)?;
            for width in bytes.split_off(..usize::try_from(self.miniblocks).ok()?)? {
                bytes = if left > 0 { after(bytes, size.checked_mul(u64::from(*width))? / 8)? } else { bytes };
                left = left.saturating_sub(size);
            }
        }
        Some(bytes)
    }
}

fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let digits = bytes.split_off(..=bytes.iter().position(|byte| *byte < 0x80)?)?;
    Some(digits.iter().rfold(0, |number, digit| number << 7 | u64::from(digit & 0x7f)))
}

fn after(bytes: &[u8], length: u64) -> Option<&[u8]> {
    bytes.get(usize::try_from(length).ok()?..)
}
