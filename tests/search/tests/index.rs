//! The tokenizer in a real index.

use flexia::{LemmaTokenizer, Model, Tagger};
use tantivy::collector::DocSetCollector;
use tantivy::query::{Query, QueryParser};
use tantivy::schema::{Field, IndexRecordOption, Schema, TextFieldIndexing, TextOptions};
use tantivy::snippet::SnippetGenerator;
use tantivy::tokenizer::TokenizerManager;
use tantivy::{Index, Searcher, doc};

const TEXTS: [&str; 5] = [
    "Этот человек идёт домой.",
    "Мы купили нож из нержавеющей стали.",
    "Дни стали короче, и люди пошли в лес.",
    "Домой он не хочет идти.",
    "Под ёлкой спал ёж.",
];

struct Library {
    field: Field,
    searcher: Searcher,
    parser: QueryParser,
}

impl Library {
    fn new() -> Self {
        let indexing = TextFieldIndexing::default()
            .set_tokenizer("lemmas")
            .set_index_option(IndexRecordOption::WithFreqsAndPositions);
        let mut schema = Schema::builder();
        let field = schema.add_text_field(
            "text",
            TextOptions::default().set_indexing_options(indexing),
        );
        let index = Index::create_in_ram(schema.build());
        let tokenizer = LemmaTokenizer::new(Tagger::new(&Model::bundled("ru").unwrap()));
        index.tokenizers().register("lemmas", tokenizer.clone());
        let mut writer = index.writer_with_num_threads(1, 20_000_000).unwrap();
        for text in TEXTS {
            writer.add_document(doc!(field => text)).unwrap();
        }
        writer.commit().unwrap();

        let for_queries = TokenizerManager::new();
        for_queries.register("lemmas", tokenizer.alternatives(false));
        Self {
            field,
            searcher: index.reader().unwrap().searcher(),
            parser: QueryParser::new(index.schema(), vec![field], for_queries),
        }
    }

    fn query(&self, text: &str) -> Box<dyn Query> {
        self.parser.parse_query(text).unwrap()
    }

    /// The numbers of the texts that match.
    fn find(&self, query: &str) -> Vec<u32> {
        let found = self.searcher.search(&self.query(query), &DocSetCollector);
        let mut numbers = Vec::from_iter(found.unwrap().iter().map(|address| address.doc_id));
        numbers.sort_unstable();
        numbers
    }
}

#[test]
fn any_form_finds_the_others() {
    let library = Library::new();
    assert_eq!(library.find("людьми"), [0, 2]);
    assert_eq!(library.find("шёл"), [0, 3]);
    assert_eq!(library.find("ЕЛКИ"), [4]);
    assert!(library.find("собаки").is_empty());
}

#[test]
fn a_homograph_is_found_whichever_lemma_the_query_gets() {
    let library = Library::new();
    // Without context, the form is tagged as the verb. The second text has the noun.
    assert_eq!(library.find("стали"), [1, 2]);
    assert_eq!(library.find("сталью"), [1]);
}

#[test]
fn phrases_keep_their_order_and_skip_punctuation() {
    let library = Library::new();
    assert_eq!(library.find("\"люди шли\""), [0]);
    assert!(library.find("\"шли люди\"").is_empty());
    assert_eq!(library.find("\"ножи из нержавеющей стали\""), [1]);
    assert_eq!(library.find("\"и человек\""), [2]);
    assert_eq!(library.find("\"короче и\""), [2]);
}

#[test]
fn highlights_are_the_words_as_they_were_written() {
    let library = Library::new();
    let query = library.query("человеком станут");
    let snippets = SnippetGenerator::create(&library.searcher, &query, library.field).unwrap();
    let html = snippets.snippet(TEXTS[2]).to_html();
    assert_eq!(html, "Дни <b>стали</b> короче, и <b>люди</b> пошли в лес");
}
