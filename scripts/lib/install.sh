# shellcheck shell=bash
# Installs what a check needs and lacks, or fails and says what to install. Source it from the
# project's root. Whatever is not a system package goes into $TOOLS.

export TOOLS=${TOOLS:-$PWD/target/tools}

fail() {
  echo "error: $*" >&2
  exit 1
}

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# need_packages NAME...: Debian's names. Ubuntu's are the same, but its `chromium` is a snap.
need_packages() {
  local missing=() package
  if ! command -v apt-get >/dev/null; then
    echo "No apt-get here. This needs your system's equivalents of: $*" >&2
    return
  fi
  for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing ${missing[*]}"
  as_root apt-get -o DPkg::Lock::Timeout=600 update -qq
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get -o DPkg::Lock::Timeout=600 install -y -qq --no-install-recommends "${missing[@]}"
}

# need_conda NAME SPEC...: conda-forge's packages, in the prefix $TOOLS/NAME.
need_conda() {
  local prefix=$TOOLS/$1
  shift
  [ "$(cat "$prefix/.specs" 2>/dev/null)" != "$*" ] || return 0
  command -v micromamba >/dev/null || fail "install micromamba, which fetches $* from conda-forge"
  echo "Installing $*"
  rm -rf "$prefix"
  micromamba create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge "$@"
  echo "$*" >"$prefix/.specs"
}

# need_pip SPEC...: Python packages, in a virtual environment that goes first on the PATH.
need_pip() {
  local venv=$TOOLS/venv programs=bin
  [ "${OS:-}" != Windows_NT ] || programs=Scripts
  if [ ! -x "$venv/$programs/pip" ]; then
    python3 -c 'import ensurepip' 2>/dev/null || need_packages python3-venv
    python3 -m venv "$venv"
  fi
  "$venv/$programs/pip" install --quiet --disable-pip-version-check "$@"
  PATH=$venv/$programs:$PATH
}

# need_npm SPEC...: JavaScript packages, whose programs go first on the PATH.
need_npm() {
  local prefix=$TOOLS/node
  command -v npm >/dev/null || need_packages npm
  if ! grep -qxF "$*" "$prefix/.specs" 2>/dev/null; then
    mkdir -p "$prefix"
    npm install --silent --no-audit --no-fund --prefix "$prefix" "$@"
    echo "$*" >>"$prefix/.specs"
  fi
  PATH=$prefix/node_modules/.bin:$PATH
}
