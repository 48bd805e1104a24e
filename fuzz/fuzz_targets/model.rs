//! A model with some bytes changed and its checksum made right: it is refused, or it works without
//! a panic.
#![no_main]

use flexia::{Engine, Model, Options, Tagger};

const MODELS: [&[u8]; 2] = [
    include_bytes!("../../tests/fixtures/v1/learned.model"),
    include_bytes!("../../tests/fixtures/v1/counts.model"),
];

libfuzzer_sys::fuzz_target!(|changes: &[u8]| {
    let mut bytes = MODELS[changes.len() % 2].to_vec();
    for &[low, middle, high, byte] in changes.as_chunks().0 {
        let at = u32::from_le_bytes([low, middle, high, 0]) as usize % bytes.len();
        bytes[at] = byte;
    }
    let checksum = crc32fast::hash(&bytes[16..]);
    bytes[12..16].copy_from_slice(&checksum.to_le_bytes());
    let Ok(model) = Model::from_bytes(bytes) else {
        return;
    };
    for engine in [Engine::Context, Engine::Hmm] {
        let mut tagger =
            Tagger::with_options(&model, &Options::default().engine(engine).alternatives(0.1));
        for sentence in
            model.tokenize("Кошки спят под елкой. Мы шли к школе-ракете у Оки, в 5 суперкомнат 🙂")
        {
            assert_eq!(tagger.tag(&sentence).iter().count(), sentence.len());
        }
        assert!(tagger.analyze("кошки").len() < 10_000);
    }
    model.inflect("ракета", "Case=Gen").ok();
    model.info();
});
