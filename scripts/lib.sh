# Shared by the scripts: installs only what is missing. Source it from the repository's root.

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# Installs Debian or Ubuntu packages. Elsewhere it names them and goes on.
need_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "note: no apt-get here; if something fails, install the likes of: $*" >&2
        return
    fi
    local package missing=()
    for package in "$@"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    if [ ${#missing[@]} -gt 0 ]; then
        echo "Installing ${missing[*]}" >&2
        as_root apt-get update -qq >&2
        as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
    fi
}

need_build_tools() {
    PATH="$PATH:$HOME/.cargo/bin"
    if ! command -v cargo >/dev/null; then
        echo "error: Rust 1.95 or later is needed; install it from https://rustup.rs" >&2
        exit 1
    fi
    need_packages gcc libc6-dev gfortran libopenblas-serial-dev
}

# Makes a virtual environment in the folder $1, activates it, and passes the rest to pip install.
need_python() {
    local folder=$1
    shift
    python3 -c 'import ensurepip' 2>/dev/null || need_packages python3-venv
    [ -x "$folder/bin/pip" ] || python3 -m venv "$folder"
    source "$folder/bin/activate"
    pip install --quiet "$@" >&2
}

target_dir=${CARGO_TARGET_DIR:-$PWD/target}
