#!/usr/bin/env bash
# Rebuilds the bundled models, or only those of the languages given, from the treebanks and text in FLEXIA_DATA. It
# needs `flexia-teacher`, and takes hours on a CPU. After an interruption, run it again to resume. Set FLEXIA_WORK to
# change the folder for teachers and labels, and FLEXIA to use an existing binary.
source "$(dirname "$0")/prelude.sh"

# The work is done in another folder, so paths must be absolute.
absolute() { [[ $1 == /* ]] && echo "$1" || echo "$PWD/$1"; }
work=$(absolute "${FLEXIA_WORK:-$root/target/distillation}")
data=$(absolute "$data")
if [[ $FLEXIA == */* ]]; then
    FLEXIA=$(absolute "$FLEXIA")
fi
# The --weights for labelling: teacher, Flexia, candidate. On held-out gold data, these were more accurate than the
# weights that `score --fit` found.
weights=0.45,0.35,0

require() {
    if [[ ! -f $data/$2 ]]; then
        echo "$data/$2 is missing: get it with scripts/get_treebanks.py $1" >&2
        exit 1
    fi
}

# Usage: gather SOURCE FILE..., where SOURCE is the name in the manifest. Copies the files to the current folder. A
# model's card lists files without their folders, so each copy is named after its treebank too: bg-btb/dev.conllu
# becomes bg-btb-dev.conllu.
gather() {
    local file
    for file in "${@:2}"; do
        require "$1" "$file"
        cat "$data/$file" >"${file//\//-}"
    done
}

# Prints the sentences whose number satisfies an awk condition, such as `NR % 2`.
sentences() {
    awk -v RS= -v ORS='\n\n' "$@"
}

# Each gather_ function sets these variables.
#   gold            the corpora in the target conventions
#   others          the corpora in other conventions, each preceded by --other
#   held_out        gold data that no model trains on, used for calibration and for choosing the settings
#   teacher_args    further arguments for `flexia-teacher train`
#   relabelled      those of the other corpora that the teacher relabels
#   samples         items of the form "WORDS TEXT...": the teacher labels WORDS words of each TEXT
gather_bg() {
    gather bg-btb bg-btb/{train,dev}.conllu
    gold=(bg-btb-train.conllu) others=() relabelled=() held_out=bg-btb-dev.conllu
    # The supplement is small but has the only examples of its constructions, so the teacher reads it twice.
    teacher_args=(--epochs 2 bg-supplement.conllu bg-supplement.conllu)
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
        train=(ru-taiga-train-{a..e}.conllu) others=() relabelled=() teacher_args=(--epochs 1)
    else
        gather ru-taiga-questions ru-taiga/train-questions.conllu
        gather ru-taiga-old ru-taiga/train-2.7.conllu
        # The questions come from another release of Taiga, whose main difference is that it tags который as PRON.
        sed $'s/\tкоторый\tPRON\t/\tкоторый\tDET\t/' ru-taiga-train-questions.conllu >ru-taiga-questions.conllu
        train=(ru-taiga-questions.conllu) others=(--other ru-taiga-train-2.7.conllu) teacher_args=(--epochs 4)
        relabelled=(ru-taiga-train-2.7.conllu)
    fi
    require ru-gsd ru-gsd/train.conllu
    sed "s/\`\`/«/g; s/&#39;&#39;/»/g" "$data/ru-gsd/train.conllu" >ru-gsd-train.conllu
    gather ru-opencorpora ru-opencorpora/unambiguous.conllu.gz
    gzip -dc ru-opencorpora-unambiguous.conllu.gz | sentences 'NR % 2' >ru-opencorpora-half.conllu
    others+=(--other ru-gsd-train.conllu)
    teacher_args+=("${others[@]}" --other ru-opencorpora-half.conllu)
    others+=(--other ru-opencorpora-unambiguous.conllu.gz)
    gold=(ru-taiga-poetry-rest.conllu "${train[@]}") held_out=ru-taiga-poetry-held-out.conllu
    # Most of the available text is old literature, unlike what users tag, so the samples favour modern text.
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

    flexia-teacher train -o teacher --dict "$dictionary" "${gold[@]}" "${teacher_args[@]}"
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
    # The relabelled corpus is the only silver data from social media, so it is given twice.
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
# Check that every input exists before the long work starts.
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
