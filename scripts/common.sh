# SPDX-License-Identifier: GPL-3.0-or-later
# shellcheck shell=bash
# What the other scripts share. They source it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$root/build

say() { echo "$(basename "$0"): $*" >&2; }

as_root() {
    if [ "$EUID" = 0 ]; then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        say "packages are missing, and there is no sudo. As root, run: $*"
        exit 1
    fi
}

# Under sudo, work as the checkout's owner, so that root leaves no files in it.
as_owner() {
    if [ "$EUID" = 0 ] && [ "${SUDO_USER:-root}" != root ] && [ "$(stat -c %U "$root")" = "$SUDO_USER" ]; then
        runuser -u "$SUDO_USER" -- "$@"
    else
        "$@"
    fi
}

# install_packages JOB...: those of packages.txt that are missing.
install_packages() {
    if ! command -v dpkg-query >/dev/null; then
        say "this is not Debian: install what scripts/packages.txt lists yourself"
        return
    fi
    local job words package missing=()
    while read -r job words; do
        [[ " $* " == *" $job "* ]] || continue
        for package in $words; do
            [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] ||
                missing+=("$package")
        done
    done <"$root/scripts/packages.txt"
    [ ${#missing[@]} -gt 0 ] || return 0
    say "installing ${missing[*]}"
    as_root apt-get update -qq >&2 </dev/null
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq -y --no-install-recommends "${missing[@]}" >&2 </dev/null
}

# Puts Meshtastic's own library, which a test uses as a client, in the build folder.
install_meshtastic_client() {
    local pins=$root/tests/gateway/meshtastic_client folder=$build/meshtastic_client
    command -v npm >/dev/null || install_packages node
    ! cmp -s "$pins/package-lock.json" "$folder/installed.json" || return 0
    say "installing Meshtastic's library from npm"
    as_owner mkdir -p "$folder"
    as_owner cp "$pins/package.json" "$pins/package-lock.json" "$folder"
    as_owner npm ci --prefix "$folder" --cache "$folder/cache" --ignore-scripts --no-audit --no-fund \
        --no-update-notifier >&2 </dev/null
    as_owner cp "$pins/package-lock.json" "$folder/installed.json"
}

# configure [CMAKE OPTION...]
configure() {
    as_owner cmake -S "$root" -B "$build" --log-level=WARNING "$@" >&2 </dev/null
}

# build_targets TARGET...: it writes only to standard error, and leaves standard input alone.
build_targets() {
    if [ ! -f "$build/build.ninja" ] && [ ! -f "$build/Makefile" ]; then
        configure -G Ninja
    fi
    as_owner cmake --build "$build" --parallel "${JOBS:-$(nproc)}" --target "$@" </dev/null |
        sed -u '/^ninja: no work to do/d; /Re-checking globbed/d' >&2
}
