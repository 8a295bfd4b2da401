#!/usr/bin/env bash
# Packs the two programs of a build with all that they need but the GPU's driver.
#
#   pack.sh BUILD FOLDER      makes FOLDER and FOLDER.tar.gz
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
readonly here build=${1:?usage: pack.sh BUILD FOLDER} bundle=${2:?usage: pack.sh BUILD FOLDER}
readonly programs=(fracwalk fracwalk-mini)

# Prints the name and the file of each library that a program loads. The driver's is the node's own.
libraries_of() { ldd "$1" | awk '$2 == "=>" && $1 !~ /^lib(cuda|nvidia-.*)\.so/ { print $1, $3 }'; }

copy_libraries() {
  local name file
  while read -r name file; do
    if [ ! -f "$file" ]; then
      echo "pack.sh: $1 needs $name, which was not found." >&2
      return 1
    fi
    cp --dereference "$file" "$bundle/lib/$name"
    # conda-forge's builds of these are mostly debugging data.
    if [[ $name =~ ^lib(stdc|gomp|gcc_s) ]]; then strip --strip-debug "$bundle/lib/$name"; fi
  done < <(libraries_of "$1")
}

# The C library's parts only work with each other. The driver loads some that the programs do not.
set_c_library_apart() {
  local folder name
  folder=$(dirname "$(libraries_of "$1" | awk '$1 == "libc.so.6" { print $2 }')")
  for name in ld-linux-x86-64.so.2 libc.so.6 libdl.so.2 libm.so.6 libmvec.so.1 libpthread.so.0 \
    libresolv.so.2 librt.so.1 libutil.so.1; do
    rm -f "$bundle/lib/$name"
    cp --dereference "$folder/$name" "$bundle/lib/libc/"
  done
  getconf GNU_LIBC_VERSION >"$bundle/lib/libc/version"
}

rm -rf "$bundle" "$bundle.tar.gz"
mkdir -p "$bundle/libexec" "$bundle/lib/libc"
for program in "${programs[@]}"; do
  # A profiler needs the functions' names.
  strip --strip-debug -o "$bundle/libexec/$program" "$build/$program"
  install -m 755 "$here/launch.sh" "$bundle/$program"
  copy_libraries "$build/$program"
done
set_c_library_apart "$build/fracwalk"
cp -R "$here/check" "$here/checks" "$here/../../inputs" "$here/../../docs/gpu.md" "$bundle"

tar -czf "$bundle.tar.gz" --owner=0 --group=0 -C "$(dirname "$bundle")" "$(basename "$bundle")"
echo "Made $bundle.tar.gz, of $(($(stat -c %s "$bundle.tar.gz") / 1000000)) MB." \
  "Unpack it on the node, and run its ./check."
