//! A row of the table: some work of ours, and the sides that it is compared with.

use anyhow::Result;

use crate::side::Side;

/// A heading of the page, and the text under it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Section {
    /// The source of a module of rows. Its doc comment is a title, a blank line and the method.
    pub source: &'static str,
}

impl Section {
    /// The doc comment as Markdown.
    pub fn markdown(self) -> String {
        let comment = self.source.lines().map_while(|line| line.strip_prefix("//!"));
        let mut lines = comment.map(str::trim);
        let title = lines.next().unwrap_or_default().trim_end_matches('.');
        lines.fold(format!("### {title}\n"), |text, line| text + line + "\n")
    }
}

/// Makes a picture, as SVG.
pub type Draw = fn() -> Result<String>;

/// One piece of work. No other row times the same as its own side.
pub struct Row {
    pub name: String,
    pub section: Section,
    pub ours: Side,
    pub references: Vec<Side>,
    /// The work in plain words, if the row is in the page's first table.
    pub summary: Option<&'static str>,
    /// Whether its sides are kept on one core, which they then share.
    pub on_one_core: bool,
    /// A file of `docs/` that is written with the row.
    pub picture: Option<(&'static str, Draw)>,
}

impl Row {
    pub fn new(name: impl Into<String>, ours: Side) -> Self {
        Self {
            name: name.into(),
            section: Section::default(),
            ours,
            references: Vec::new(),
            summary: None,
            on_one_core: true,
            picture: None,
        }
    }

    /// Compares the row with one more side: a peer's, or other work of ours.
    pub fn beside(mut self, reference: Side) -> Self {
        self.references.push(reference);
        self
    }

    /// The same row, for sides that may use several threads.
    pub fn on_all_cores(self) -> Self {
        Self { on_one_core: false, ..self }
    }

    /// Has `--write` draw `docs/{file}` whenever it writes the row.
    #[allow(dead_code)]
    pub fn drawing(self, file: &'static str, draw: Draw) -> Self {
        Self { picture: Some((file, draw)), ..self }
    }
}
