//! Cuts a text into the tokens of a tree. Each continues where the last ended, so no byte is lost or repeated.

use std::marker::PhantomData;

use rowan::{GreenNode, GreenNodeBuilder, Language};

pub(crate) struct Writer<'a, L> {
    text: &'a str,
    offset: usize,
    green: GreenNodeBuilder<'static>,
    language: PhantomData<L>,
}

impl<'a, L: Language> Writer<'a, L> {
    pub(crate) fn new(text: &'a str) -> Self {
        Writer { text, offset: 0, green: GreenNodeBuilder::new(), language: PhantomData }
    }

    /// Where the next token starts.
    pub(crate) fn offset(&self) -> usize {
        self.offset
    }

    /// Does nothing if the token would be empty.
    pub(crate) fn token(&mut self, kind: L::Kind, end: usize) {
        if self.offset < end {
            self.green.token(L::kind_to_raw(kind), &self.text[self.offset..end]);
            self.offset = end;
        }
    }

    pub(crate) fn open(&mut self, kind: L::Kind) {
        self.green.start_node(L::kind_to_raw(kind));
    }

    pub(crate) fn close(&mut self) {
        self.green.finish_node();
    }

    pub(crate) fn finish(self) -> GreenNode {
        self.green.finish()
    }
}
