# Sourced by the rebuild scripts. Sets the variables root, data and scratch. Unless FLEXIA already names a binary, it
# also builds one and sets FLEXIA to it.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
data=${FLEXIA_DATA:-$root/ud-data/treebanks}
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

if [[ -z ${FLEXIA:-} ]]; then
    # Built without the bundled files, which are about to be replaced.
    cargo build --release --manifest-path "$root/Cargo.toml" --package flexia \
        --no-default-features --features cli --target-dir "$root/target/bare"
    FLEXIA=$root/target/bare/release/flexia
fi
