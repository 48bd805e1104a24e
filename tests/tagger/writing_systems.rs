//! Training infers how a language is lower-cased, and which accents and joiners it spells with.

use super::{Desk, SAMPLE, conllu};

const TURKISH: &str = "Işık/ışık/NOUN yandı/yan/VERB; İnsan/insan/NOUN geldi/gel/VERB; \
    kapılar/kapı/NOUN açıldı/aç/VERB; Kızlar/kız/NOUN İzmir/İzmir/PROPN gördü/gör/VERB; \
    ev/ev/NOUN yandı/yan/VERB; yol/yol/NOUN açıldı/aç/VERB; kitap/kitap/NOUN geldi/gel/VERB;";
const GREEK: &str = "Ο/ο/DET δρομος/δρομος/NOUN ανοιξε/ανοιγω/VERB; \
    ο/ο/DET κοσμος/κοσμος/NOUN εφυγε/φευγω/VERB; η/ο/DET οδος/οδος/NOUN εκλεισε/κλεινω/VERB; \
    ο/ο/DET λογος/λογος/NOUN εφυγε/φευγω/VERB;";
const PERSIAN: &str = "کتاب\u{200c}ها/کتاب/NOUN می\u{200c}رسد/رسید/VERB; \
    خانه\u{200c}ها/خانه/NOUN می\u{200c}ماند/ماند/VERB; \
    دانش\u{200c}آموز/دانش\u{200c}آموز/NOUN رفت/رفت/VERB; مرد/مرد/NOUN رفت/رفت/VERB; \
    زن/زن/NOUN می\u{200c}رسد/رسید/VERB;";
const SINHALA: &str = "ප්\u{200d}රශ්නය/ප්\u{200d}රශ්නය/NOUN ගම/ගම/NOUN; මල/මල/NOUN;";
/// The two nouns differ only in tone.
const YORUBA: &str = "ọkọ\u{300}/ọkọ\u{300}/NOUN dé/dé/VERB; ọkọ\u{301}/ọkọ\u{301}/NOUN wà/wà/VERB; \
    ọkọ/ọkọ/NOUN lọ/lọ/VERB;";

/// A folder with a model that was trained on the sentences.
fn trained(sentences: &str) -> Desk {
    let desk = Desk::new(&[("corpus", &conllu(sentences))]);
    desk.run("train -o model corpus", "");
    desk
}

fn lemmas(desk: &Desk, flags: &str, words: &str) -> String {
    let lemmas = desk.run(&format!("analyze -m model --lemmas {flags}{words}"), "");
    lemmas.trim_end().replace('\n', " ")
}

fn format_version(desk: &Desk, file: &str) -> u8 {
    desk.read(file)[8]
}

#[test]
fn turkish_pairs_each_i_with_its_own_capital() {
    let desk = trained(TURKISH);
    assert_eq!(format_version(&desk, "model"), 3);
    assert_eq!(
        lemmas(&desk, "", "Işık IŞIK İNSAN KAPILAR İzmir Irmak"),
        "ışık ışık insan kapı İzmir ırmak"
    );
    let shouted = desk.run("tag -m model --output-format lemmas", "KAPILAR AÇILDI");
    assert_eq!(shouted, "kapı aç\n");
    desk.write("words", "ılık\tılı\tNOUN\nilik\til\tNOUN\n");
    assert_eq!(lemmas(&desk, "--user-dict words ", "ILIK İLİK"), "ılı il");
    desk.write("rules", "[[word]]\nform = 'ışık'\ntags = ['VERB']");
    let analyzed = desk.run("analyze -m model --rules rules IŞIK", "");
    assert_eq!(analyzed.split('\t').nth(2), Some("VERB"));
}

#[test]
fn a_turkish_name_does_not_change_english() {
    let desk = trained(
        "It/it/PRON is/be/AUX Işık/Işık/PROPN; In/in/ADP India/India/PROPN; Ice/ice/NOUN is/be/AUX;",
    );
    assert_eq!(lemmas(&desk, "", "IT IS"), "it be");
    assert_eq!(format_version(&desk, "model"), 2);
}

#[test]
fn a_greek_word_ends_in_a_final_sigma() {
    let desk = trained(GREEK);
    assert_eq!(lemmas(&desk, "", "ΟΔΟΣ ΚΟΣΜΟΣ"), "οδος κοσμος");
    let shouted = desk.run("tag -m model --output-format lemmas", "ΣΕΙΣΜΟΣ ΕΦΥΓΕ");
    assert_eq!(shouted, "σεισμος φευγω\n");
    desk.write("words", "νομος\tνόμος\tNOUN\n");
    assert_eq!(lemmas(&desk, "--user-dict words ", "ΝΟΜΟΣ"), "νόμος");
}

#[test]
fn joiners_stay_where_the_corpus_spells_with_them() {
    let desk = trained(PERSIAN);
    let text = "دانش\u{200c}آموز رفت\n\nهم\u{200c}کار رفت\n\nدرخت\u{200c}ها می\u{200c}رسد";
    assert_eq!(
        desk.run("tag -m model --output-format lemmas", text),
        "دانش\u{200c}آموز رفت\nهم\u{200c}کار رفت\nدرخت رسید\n"
    );
    assert_eq!(lemmas(&desk, "", "م\u{200d}ر\u{ad}د\u{200f}"), "مرد");
    let unknown = "ක්\u{200d}රමය";
    assert_eq!(lemmas(&trained(SINHALA), "", unknown), unknown);
}

#[test]
fn tone_marks_tell_words_apart() {
    let desk = trained(YORUBA);
    let words = "ọkọ\u{300} ọkọ\u{301} ọkọ ẹ\u{300}kọ\u{301}";
    assert_eq!(lemmas(&desk, "", words), words);
    assert_eq!(lemmas(&desk, "", "O\u{323}ko\u{301}\u{323}"), "ọkọ\u{301}");
    desk.write("words", "ẹ\u{300}wà\tbeans\tNOUN\nẹwà\tbeauty\tNOUN\n");
    assert_eq!(
        lemmas(&desk, "--user-dict words ", "ẹ\u{300}wà ẹwà"),
        "beans beauty"
    );
}

#[test]
fn russian_loses_stress_marks_and_stray_joiners_even_if_the_corpus_has_them() {
    let noisy = conllu(
        "доро\u{301}га/доро\u{301}га/NOUN за\u{301}мок/за\u{301}мок/NOUN вода\u{301}/вода/NOUN \
         сло\u{200c}во/слово/NOUN де\u{200c}ло/дело/NOUN;",
    );
    let desk = Desk::new(&[("corpus", &format!("{SAMPLE}{noisy}"))]);
    desk.run("train -o model --epochs 2 corpus", "");
    assert_eq!(format_version(&desk, "model"), 2);
    assert_eq!(lemmas(&desk, "", "во\u{301}да во\u{200c}да"), "вода вода");
}

#[test]
fn a_dictionary_follows_the_writing_system_of_its_list() {
    let list = "ırmak\tırmak\tNOUN Case=Nom\nırmağı\tırmak\tNOUN Case=Acc\n\
        Iğdır\tIğdır\tPROPN Case=Nom\nIğdırı\tIğdır\tPROPN Case=Acc\n\
        İznik\tİznik\tPROPN Case=Nom\nİzniği\tİznik\tPROPN Case=Acc\n";
    let desk = Desk::new(&[("corpus", &conllu(TURKISH)), ("list", list)]);
    desk.run("dict build -o dict list", "");
    desk.run("dict check dict list", "");
    assert_eq!(format_version(&desk, "dict"), 3);
    desk.run("train -o model --dict dict corpus", "");
    assert_eq!(lemmas(&desk, "", "IRMAĞI Iğdırı"), "ırmak Iğdır");
    for (lemma, form) in [("Irmak", "Irmağı\n"), ("İznik", "İzniği\n")] {
        assert_eq!(
            desk.run(&format!("inflect -m model {lemma} Case=Acc"), ""),
            form
        );
    }
    desk.write("words", "Ilmak\tırmak\n");
    assert_eq!(lemmas(&desk, "--user-dict words ", "ılmağı"), "Ilmak");
}

#[test]
fn a_dictionary_that_shows_no_writing_system_is_still_found() {
    let list = "Irak\tIrak\tPROPN Case=Nom\nIrakta\tIrak\tPROPN Case=Loc\n";
    let desk = Desk::new(&[("corpus", &conllu(TURKISH)), ("list", list)]);
    desk.run("dict build -o dict list", "");
    assert_eq!(format_version(&desk, "dict"), 2);
    desk.run("train -o model --dict dict corpus", "");
    let analyzed = desk.run("analyze -m model Irakta", "");
    assert!(
        analyzed
            .lines()
            .any(|line| line.starts_with("Irakta\tIrak\tPROPN") && line.ends_with("dictionary")),
        "{analyzed}"
    );
}
