#!/usr/bin/env bash
# Rebuilds the bundled models, or only those of the languages given, from the treebanks and text in FLEXIA_DATA. It
# needs `flexia-teacher`, and the sources of the dictionaries as rebuild_dictionaries.sh does. It takes hours on a CPU.
# After an interruption, run it again to resume. Set FLEXIA_WORK to change the folder for teachers and labels, FLEXIA to
# use an existing binary, and BGOFFICE to name BGOffice's archive.
source "$(dirname "$0")/prelude.sh"

# The work is done in another folder, so paths must be absolute.
absolute() { [[ $1 == /* ]] && echo "$1" || echo "$PWD/$1"; }
work=$(absolute "${FLEXIA_WORK:-$root/target/distillation}")
data=$(absolute "$data")
bgoffice=$(absolute "${BGOFFICE:-$data/bg-bgoffice/bgoffice-4.1-data.tar.gz}")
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
#   samples         items of the form "NAME WORDS TEXT...": the teacher labels up to WORDS words of each file whose
#                   name starts with a TEXT
#   name_words      how many words of sentences with names are generated
#   export_lexicon  the script and arguments that list the dictionary's entries
gather_bg() {
    gather bg-btb bg-btb/{train,dev}.conllu
    gold=(bg-btb-train.conllu) others=() relabelled=() held_out=bg-btb-dev.conllu
    # The supplement is small but has the only examples of its constructions, so the teacher reads it twice.
    teacher_args=(--epochs 3 bg-supplement.conllu bg-supplement.conllu)
    samples=(
        "informal 1000000 commonvoice tatoeba assistant-"
        "news 1000000 news- wiki-"
        "technical 1000000 docs- legal- marketing- ui-"
    )
    if [[ ! -f $bgoffice ]]; then
        echo "$bgoffice is missing: dictionaries/README.md says how to get it" >&2
        exit 1
    fi
    name_words=6000 export_lexicon=(expand_bgoffice.py "$bgoffice")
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
        train=(ru-taiga-questions.conllu) others=(--other ru-taiga-train-2.7.conllu) teacher_args=(--epochs 5)
        # This is the only annotated corpus from social media, so its labels are given twice.
        relabelled=(ru-taiga-train-2.7.conllu ru-taiga-train-2.7.conllu)
    fi
    require ru-gsd ru-gsd/train.conllu
    sed "s/\`\`/«/g; s/&#39;&#39;/»/g" "$data/ru-gsd/train.conllu" >ru-gsd-train.conllu
    gather ru-opencorpora ru-opencorpora/unambiguous.conllu.gz
    others+=(--other ru-gsd-train.conllu --other ru-opencorpora-unambiguous.conllu.gz)
    relabelled+=(ru-gsd-train.conllu ru-opencorpora-unambiguous.conllu.gz)
    teacher_args+=("${others[@]}")
    gold=(ru-taiga-poetry-rest.conllu "${train[@]}") held_out=ru-taiga-poetry-held-out.conllu
    # Half of the available text is old literature, unlike what users tag, so the samples favour modern text.
    samples=(
        "informal 150000 reviews- social- ads- chat- assistant-"
        "news 200000 news-"
        "wiki 150000 wiki-"
        "verse 100000 verse-ruslit drama-rusdracor-verse"
        "technical 50000 docs- marketing- hr- medical- contracts- questions-"
        "legal-game 170000 legal-codes game-cataclysm"
        "addresses 8000 addresses-cities official-fmsunits"
        "tatoeba 400000 tatoeba"
        "prose 200000 fiction-ruslit drama-rusdracor-prose commonvoice"
    )
    name_words=40000 export_lexicon=(export_opencorpora.py)
}

run_script() {
    "${PYTHON:-python3}" "$root/scripts/$1" "${@:2}"
}

prepare() {
    local language=$1 sample name
    mkdir -p "$work/$language"
    cd "$work/$language"
    "gather_$language"
    for sample in "${samples[@]}"; do
        for name in ${sample#* * }; do
            compgen -G "$data/text/$language/$name*.txt.gz" >/dev/null || require text "text/$language/$name.txt.gz"
        done
    done
}

# Writes the frequency list, and the partly annotated sentences: LANGUAGE-supplement.conllu, which the teacher trains on
# too, and LANGUAGE-examples.conllu with the names, homographs and modern genres.
make_supplements() {
    local language=$1 supplements=$root/models/supplements file
    # The list weighs several times as much as the plain text.
    run_script export_wordfreq.py "$language" --words 4e7 -o "wordfreq-$language.tsv"
    run_script expand_supplement.py "$supplements/$language.txt" -o "$language-supplement.conllu"
    run_script "${export_lexicon[@]}" -o "$scratch/$language.tsv"
    run_script generate_names.py "$supplements/names/$language.toml" "$scratch/$language.tsv" \
        --words "$name_words" --exclude "$root/tests/data/everyday.tsv" -o "$language-examples.conllu"
    for file in "$supplements/$language"-*.txt; do
        run_script expand_supplement.py "$file" -o "$scratch/part.conllu"
        cat "$scratch/part.conllu" >>"$language-examples.conllu"
    done
}

rebuild() {
    local language=$1 sample name limit names file
    local dictionary=$root/dictionaries/$language/$language.dict texts=$data/text/$language
    local common=(--dict "$dictionary" --max-size 14.98 "${others[@]}" --text "wordfreq-$language.tsv")
    for file in "$texts"/*.txt.gz; do
        common+=(--text "$file")
    done

    make_supplements "$language"
    flexia-teacher train -o teacher --layers 12 --frozen 3 --dict "$dictionary" "${gold[@]}" "${teacher_args[@]}"
    if [[ ! -f first.model ]]; then
        "$FLEXIA" train -o first.model --epochs 4 "${common[@]}" --partial "$language-supplement.conllu" "${gold[@]}"
    fi
    local taggers=(-t teacher -m first.model --weights "$weights") silver=()
    flexia-teacher score "${taggers[@]}" "$held_out"
    for name in supplement examples; do
        flexia-teacher label "${taggers[@]}" -o "$language-$name-completed.conllu" --partial "$language-$name.conllu"
    done
    for sample in "${samples[@]}"; do
        local files=()
        read -r name limit names <<<"$sample"
        for file in $names; do
            files+=("$texts/$file"*.txt.gz)
        done
        flexia-teacher label "${taggers[@]}" -o "$name.conllu.gz" --skip-duplicates --limit "$limit" "${files[@]}"
        silver+=(--silver "$name.conllu.gz")
    done
    for file in "${relabelled[@]}"; do
        flexia-teacher label "${taggers[@]}" -o "${file%.conllu*}-silver.conllu.gz" --other "$file"
        silver+=(--silver "${file%.conllu*}-silver.conllu.gz")
    done

    "$FLEXIA" train -o "$root/models/$language/$language.model" --card "$root/models/$language/card.toml" \
        --link-dict "../../dictionaries/$language/$language.dict" --epochs 6 "${common[@]}" "${silver[@]}" \
        --dev "$held_out" "${gold[@]}" "$language"-{supplement,examples}-completed.conllu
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
