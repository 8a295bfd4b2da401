# shellcheck shell=bash
# Installs Debian or Ubuntu packages. Source this file.

# Runs a command as root, through sudo where needed.
as_root() {
  if [ "$(id -u)" -eq 0 ]; then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    echo "This step needs root and sudo is missing. Ask an administrator to run: $*" >&2
    return 1
  fi
}

has_apt() { command -v apt-get >/dev/null && command -v dpkg-query >/dev/null; }

missing_packages() {
  local package
  for package in "$@"; do
    dpkg-query --show --showformat '${db:Status-Status}\n' "$package" 2>/dev/null |
      grep -qx installed || echo "$package"
  done
}

# Fails unless the named packages are installed or can be. Installs nothing.
require_packages() {
  if ! has_apt; then
    echo "The automatic set-up needs Debian or Ubuntu. Elsewhere install what docs/user-guide.md" \
      "lists, and set Kokkos_ROOT." >&2
    return 1
  fi
  local missing
  mapfile -t missing < <(missing_packages "$@")
  [ ${#missing[@]} -gt 0 ] || return 0
  if [ "$(id -u)" -ne 0 ] && ! command -v sudo >/dev/null; then
    as_root apt-get install "${missing[@]}"
    return 1
  fi
  # One unreachable third-party repository must not stop the install.
  as_root apt-get update -qq >&2 || true
  apt-get install --simulate -qq --no-install-recommends "${missing[@]}" >/dev/null && return 0
  echo "apt cannot install ${missing[*]}. On Ubuntu, enable universe. Nothing was installed." >&2
  return 1
}

# Installs those of the named packages that are missing.
install_packages() {
  require_packages "$@" || return 1
  local missing
  mapfile -t missing < <(missing_packages "$@")
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "== Installing ${missing[*]}" >&2
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# Puts a package's files into a new folder, and leaves the system as it is. Installing a BLAS would
# make it every program's.
unpack_package() {
  local package=$1 folder=$2 scratch status=0
  [ ! -d "$folder" ] || return 0
  scratch=$(mktemp -d "$folder.XXXXXX") || return 1
  (
    cd "$scratch" || exit
    download() { apt-get download -qq -o APT::Sandbox::User="$(id -un)" "$package" >&2; }
    download || { as_root apt-get update -qq >&2 || true; download; } || exit
    dpkg-deb --extract ./*.deb files
  ) && mv "$scratch/files" "$folder" || status=1
  rm -rf "$scratch"
  return $status
}
