#!/usr/bin/env bash
# Rebuilds the bundled models, or those of the languages named, from the treebanks and text in FLEXIA_DATA. It needs
# `flexia-teacher`, and takes hours on a CPU. Run it again after an interruption, and it resumes.
# FLEXIA_WORK names the folder for teachers and labels, and FLEXIA the binary, where the defaults will not do.
source "$(dirname "$0")/prelude.sh"

# The work is done in another folder, so paths must be absolute.
absolute() { [[ $1 == /* ]] && echo "$1" || echo "$PWD/$1"; }
work=$(absolute "${FLEXIA_WORK:-$root/target/distillation}")
data=$(absolute "$data")
if [[ $FLEXIA == */* ]]; then
    FLEXIA=$(absolute "$FLEXIA")
fi
# Of teacher and Flexia in the labels. These gave more right tags on held-out gold than those of `score --fit`.
weights=0.45,0.35,0

require() {
    if [[ ! -f $data/$2 ]]; then
        echo "$data/$2 is missing: get it with scripts/get_treebanks.py $1" >&2
        exit 1
    fi
}

# Copies files to the current folder. The card lists files by their names alone, which must therefore tell the treebanks
# apart: bg-btb/dev.conllu becomes bg-btb-dev.conllu. The first argument is the files' name in the manifest.
gather() {
    local file
    for file in "${@:2}"; do
        require "$1" "$file"
        cat "$data/$file" >"${file//\//-}"
    done
}

# The sentences of some files whose number passes a test, such as `NR % 2`.
sentences() {
    awk -v RS= -v ORS='\n\n' "$@"
}

# Each gather_ function sets these variables.
#   gold, others    the corpora, the latter with their flags
#   held_out        gold that no model learns from: it calibrates, and the settings were chosen on it
#   teaching        the teacher's other arguments
#   relabelled      corpora among the others that the teacher labels anew
#   samples         "WORDS TEXT...": how much of each text is labelled
gather_bg() {
    gather bg-btb bg-btb/{train,dev}.conllu
    gold=(bg-btb-train.conllu) others=() relabelled=() held_out=bg-btb-dev.conllu
    # The supplement is small and has all the examples of its constructions, so the teacher reads it twice.
    teaching=(--epochs 2 bg-supplement.conllu bg-supplement.conllu)
    samples=("70000 commonvoice tatoeba" "35000 news-ntrex news-parseme news-parseme11 wiki-exams wiki-flores")
}

gather_ru() {
    gather ru-taiga ru-taiga/dev.conllu
    gather ru-poetry ru-poetry/dev.conllu
    sentences 'NR % 6 == 0' ru-{taiga,poetry}-dev.conllu >ru-taiga-poetry-held-out.conllu
    sentences 'NR % 6 != 0' ru-{taiga,poetry}-dev.conllu >ru-taiga-poetry-rest.conllu
    local train
    if compgen -G "$data/ru-taiga/train-[a-e].conllu" >/dev/null; then
        echo "Training on the full Taiga train file, in place of its questions and of release 2.7." >&2
        gather ru-taiga-train ru-taiga/train-{a..e}.conllu
        train=(ru-taiga-train-{a..e}.conllu) others=() relabelled=() teaching=(--epochs 1)
    else
        gather ru-taiga-questions ru-taiga/train-questions.conllu
        gather ru-taiga-old ru-taiga/train-2.7.conllu
        # The questions come from a release that differs from today's chiefly in taking который for a pronoun.
        sed $'s/\tкоторый\tPRON\t/\tкоторый\tDET\t/' ru-taiga-train-questions.conllu >ru-taiga-questions.conllu
        train=(ru-taiga-questions.conllu) others=(--other ru-taiga-train-2.7.conllu) teaching=(--epochs 4)
        relabelled=(ru-taiga-train-2.7.conllu)
    fi
    require ru-gsd ru-gsd/train.conllu
    sed "s/\`\`/«/g; s/&#39;&#39;/»/g" "$data/ru-gsd/train.conllu" >ru-gsd-train.conllu
    gather ru-opencorpora ru-opencorpora/unambiguous.conllu.gz
    gzip -dc ru-opencorpora-unambiguous.conllu.gz | sentences 'NR % 2' >ru-opencorpora-half.conllu
    others+=(--other ru-gsd-train.conllu)
    teaching+=("${others[@]}" --other ru-opencorpora-half.conllu)
    others+=(--other ru-opencorpora-unambiguous.conllu.gz)
    gold=(ru-taiga-poetry-rest.conllu "${train[@]}") held_out=ru-taiga-poetry-held-out.conllu
    # Most of the text is old literature, and most of what users tag is not.
    samples=(
        "130000 tatoeba"
        "70000 commonvoice drama-rusdracor-prose fiction-ruslit verse-ruslit"
        "50000 news-nerel wiki-articles wiki-leipzig wiki-wikinews-rublimp"
        "20000 drama-rusdracor-verse medical-tico19 news-factrueval news-ntrex questions-rubq wiki-flores wiki-xquad"
    )
}

prepare() {
    local language=$1 sample name
    mkdir -p "$work/$language"
    cd "$work/$language"
    "gather_$language"
    "${PYTHON:-python3}" "$root/scripts/expand_supplement.py" "$root/models/supplements/$language.txt" \
        -o "$language-supplement.conllu"
    for sample in "${samples[@]}"; do
        for name in ${sample#* }; do
            require text "text/$language/$name.txt.gz"
        done
    done
}

rebuild() {
    local language=$1 sample name file
    local dictionary=$root/dictionaries/$language/$language.dict texts=$data/text/$language
    local common=(--dict "$dictionary" --max-size 14.9 "${others[@]}")
    for file in "$texts"/*.txt.gz; do
        common+=(--text "$file")
    done

    flexia-teacher train -o teacher --dict "$dictionary" "${gold[@]}" "${teaching[@]}"
    if [[ ! -f first.model ]]; then
        "$FLEXIA" train -o first.model --epochs 4 "${common[@]}" --partial "$language-supplement.conllu" "${gold[@]}"
    fi
    local taggers=(-t teacher -m first.model --weights "$weights") silver=()
    flexia-teacher score "${taggers[@]}" "$held_out"
    flexia-teacher label "${taggers[@]}" -o "$language-supplement-completed.conllu" \
        --partial "$language-supplement.conllu"
    for sample in "${samples[@]}"; do
        local files=() output=$language-silver-$((${#silver[@]} / 2 + 1)).conllu.gz
        for name in ${sample#* }; do
            files+=("$texts/$name.txt.gz")
        done
        flexia-teacher label "${taggers[@]}" -o "$output" --skip-duplicates --limit "${sample%% *}" "${files[@]}"
        silver+=(--silver "$output")
    done
    # There is no other text from social media, so it counts twice.
    for file in "${relabelled[@]}"; do
        local output=${file%.conllu}-silver.conllu.gz
        flexia-teacher label "${taggers[@]}" -o "$output" --other "$file"
        silver+=(--silver "$output" --silver "$output")
    done

    "$FLEXIA" train -o "$root/models/$language/$language.model" --card "$root/models/$language/card.toml" \
        --link-dict "../../dictionaries/$language/$language.dict" "${common[@]}" "${silver[@]}" --dev "$held_out" \
        "${gold[@]}" "$language-supplement-completed.conllu"
}

languages=("$@")
((${#languages[@]})) || languages=(bg ru)
# Every input is found before the long work starts.
for language in "${languages[@]}"; do
    if [[ $language != bg && $language != ru ]]; then
        echo "usage: $0 [bg] [ru]" >&2
        exit 2
    fi
    prepare "$language"
done
for language in "${languages[@]}"; do
    prepare "$language"
    rebuild "$language"
done
