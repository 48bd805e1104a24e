#!/usr/bin/env bash
# Rebuilds the bundled models, or those of the languages named, from the treebanks in FLEXIA_DATA.
# FLEXIA names the binary, where the default will not do.
source "$(dirname "$0")/prelude.sh"

train() {
    local language=$1
    shift
    "$FLEXIA" train -o "$root/models/$language.model" --card "$root/models/$language.toml" \
        --dict "$root/dictionaries/$language.dict" --link-dict "../dictionaries/$language.dict" "$@"
}

# Copies files to the scratch folder. The card lists files by their names alone, which must therefore tell the treebanks
# apart: bg-btb/dev.conllu becomes bg-btb-dev.conllu. The first argument is the files' name in the manifest.
gather() {
    local source=$1 file
    shift
    for file; do
        if [[ ! -f $data/$file ]]; then
            echo "$data/$file is missing: get it with scripts/get_treebanks.py $source" >&2
            exit 1
        fi
        cat "$data/$file" >"$scratch/${file//\//-}"
    done
}

gather_bg() {
    gather bg-btb bg-btb/{train,dev}.conllu
    bg=(--dev "$scratch/bg-btb-dev.conllu" "$scratch/bg-btb-train.conllu")
}

gather_ru() {
    gather ru-taiga ru-taiga/dev.conllu
    gather ru-poetry ru-poetry/dev.conllu
    ru=("$scratch"/ru-{taiga,poetry}-dev.conllu)
    if compgen -G "$data/ru-taiga/train-[a-e].conllu" >/dev/null; then
        echo "Training on the full Taiga train file, in place of its questions and of release 2.7." >&2
        gather ru-taiga-train ru-taiga/train-{a..e}.conllu
        ru+=("$scratch"/ru-taiga-train-{a..e}.conllu)
    else
        gather ru-taiga-questions ru-taiga/train-questions.conllu
        gather ru-taiga-old ru-taiga/train-2.7.conllu
        # The questions come from a release that differs from today's chiefly in taking который for a pronoun.
        sed $'s/\tкоторый\tPRON\t/\tкоторый\tDET\t/' "$scratch/ru-taiga-train-questions.conllu" \
            >"$scratch/ru-taiga-questions.conllu"
        ru+=("$scratch/ru-taiga-questions.conllu" --other "$scratch/ru-taiga-train-2.7.conllu")
    fi
    gather ru-gsd ru-gsd/train.conllu
    gather ru-opencorpora ru-opencorpora/unambiguous.conllu.gz
    sed "s/\`\`/«/g; s/&#39;&#39;/»/g" "$data/ru-gsd/train.conllu" >"$scratch/ru-gsd-train.conllu"
    ru+=(--other "$scratch/ru-gsd-train.conllu" --other "$scratch/ru-opencorpora-unambiguous.conllu.gz")
}

# Every input is found before any model is replaced.
for language in ${@:-bg ru}; do
    if [[ $language != bg && $language != ru ]]; then
        echo "usage: $0 [bg] [ru]" >&2
        exit 2
    fi
    "gather_$language"
done
for language in ${@:-bg ru}; do
    case $language in
    bg) train bg "${bg[@]}" ;;
    ru) train ru "${ru[@]}" ;;
    esac
done
