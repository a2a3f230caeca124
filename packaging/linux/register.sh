#!/bin/sh
# Put Aliquot in this user's menu and let it open .aliquot files. With --remove, undo that.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
application=$(dirname "$here")
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/aliquot.desktop
type=$data/mime/packages/aliquot.xml
icon=$data/icons/hicolor/scalable/apps/aliquot.svg

case ${1:-} in
"")
    mkdir -p "$(dirname "$entry")" "$(dirname "$type")" "$(dirname "$icon")"
    cp "$here/aliquot.xml" "$type"
    cp "$application/_internal/resources/icons/aliquot.svg" "$icon"
    # A desktop entry escapes once for the quotes and once more as a string.
    program=$(printf %s "$application/aliquot-desktop" | sed 's/["`$\\]/\\&/g; s/\\/\\\\/g; s/%/%%/g')
    { cat "$here/aliquot.desktop"; printf 'Exec="%s" %%f\n' "$program"; } >"$entry"
    echo "Aliquot is in the menu and opens .aliquot files."
    ;;
--remove)
    rm -f "$entry" "$type" "$icon"
    echo "Aliquot is no longer in the menu."
    ;;
*)
    echo "Usage: $0 [--remove]" >&2
    exit 2
    ;;
esac

if [ -d "$data/mime/packages" ] && command -v update-mime-database >/dev/null; then
    update-mime-database "$data/mime"
fi
if [ -d "$data/applications" ] && command -v update-desktop-database >/dev/null; then
    update-desktop-database "$data/applications"
elif [ -f "$entry" ] && command -v xdg-mime >/dev/null; then
    mkdir -p "${XDG_CONFIG_HOME:-$HOME/.config}"
    xdg-mime default aliquot.desktop application/x-aliquot
fi
