# shellcheck shell=bash
# What the scripts share: their steps, and installing tools. It is sourced from the top of the checkout.

target_dir=${CARGO_TARGET_DIR:-$PWD/target}
export PIP_DISABLE_PIP_VERSION_CHECK=1

step() { printf '\n== %s (at %d s)\n' "$1" "$SECONDS"; }

# Installs Debian's or Ubuntu's packages, unless they are there.
install_packages() {
  local as_root=()
  [[ $(dpkg-query --show --showformat='${db:Status-Status}\n' "$@" 2>&1 | sort -u) == installed ]] && return
  [[ $EUID == 0 ]] || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
}

install_linters() {
  local component
  for component in clippy rustfmt; do
    cargo "${component#rust}" --version >/dev/null 2>&1 || rustup component add "$component"
  done
}

enter_venv() {
  local programs=bin python=python3
  [[ ${OS:-} != Windows_NT ]] || programs=Scripts python=python
  [[ -e $target_dir/venv/$programs/activate ]] || $python -m venv "$target_dir/venv"
  # shellcheck disable=SC1090
  source "$target_dir/venv/$programs/activate"
}

# Installs a program from conda-forge, and puts it on the PATH.
from_conda() {
  local folder=$target_dir/conda/${1%%=*}
  [[ -d $folder/conda-meta ]] || micromamba create --quiet --yes --no-deps --prefix "$folder" --channel conda-forge "$1"
  PATH=$folder/bin:$PATH
}

# Lets cargo build for a target in this shell. Where rustup cannot fetch the target's standard library, cargo builds
# that from its source.
add_target() {
  local target=$1 sysroot libraries object
  sysroot=$(rustc --print sysroot)
  libraries=$sysroot/lib/rustlib/$target/lib
  compgen -G "$libraries/libstd-*" >/dev/null && return
  timeout 120 rustup target add "$target" 2>/dev/null && return

  if [[ ! -d $sysroot/lib/rustlib/src/rust/library ]]; then
    from_conda "rust-src=$(rustc --version | cut -d ' ' -f 2)"
    cp -r "$target_dir/conda/rust-src/lib/rustlib/src" "$sysroot/lib/rustlib/"
  fi
  export RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std,panic_unwind
  # MinGW's programs begin and end with two objects that cargo does not build.
  [[ $target == *windows-gnu ]] || return 0
  mkdir -p "$libraries"
  for object in rsbegin rsend; do
    [[ -e $libraries/$object.o ]] ||
      rustc --target "$target" --emit=obj -o "$libraries/$object.o" "$sysroot/lib/rustlib/src/rust/library/rtstartup/$object.rs"
  done
}
