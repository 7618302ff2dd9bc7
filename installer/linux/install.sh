#!/bin/sh
# Put this bundle, where it stands, in the user's application menu and in ~/.local/bin.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
mkdir -p "$data/applications" "$HOME/.local/bin"
ln -sf "$here/strikeline" "$HOME/.local/bin/strikeline"
{
    grep -v -e '^Exec=' -e '^Icon=' "$here/strikeline.desktop"
    printf 'Exec="%s/strikeline" %%f\nIcon=%s/strikeline.png\n' "$here" "$here"
} > "$data/applications/strikeline.desktop"
echo "Strikeline is in the application menu."
