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

# The card lists files by their names alone, which must therefore tell the treebanks apart.
named() {
    cp "$data/$1" "$scratch/${1//\//-}"
    echo "$scratch/${1//\//-}"
}

for language in ${@:-bg ru}; do
    case $language in
    bg)
        train bg --dev "$(named bg-btb/dev.conllu)" "$(named bg-btb/train.conllu)"
        ;;
    ru)
        sed "s/\`\`/«/g; s/&#39;&#39;/»/g" "$data/ru-gsd/train.conllu" >"$scratch/ru-gsd-train.conllu"
        # The questions come from a release that differs from today's chiefly in taking который for a pronoun.
        sed "s/\tкоторый\tPRON\t/\tкоторый\tDET\t/" "$data/ru-taiga/train-questions.conllu" \
            >"$scratch/ru-taiga-questions.conllu"
        train ru "$(named ru-taiga/dev.conllu)" "$(named ru-poetry/dev.conllu)" \
            "$scratch/ru-taiga-questions.conllu" --other "$(named ru-taiga/train-2.7.conllu)" \
            --other "$scratch/ru-gsd-train.conllu" --other "$(named ru-opencorpora/unambiguous.conllu.gz)"
        ;;
    *)
        echo "usage: $0 [bg] [ru]" >&2
        exit 2
        ;;
    esac
done
